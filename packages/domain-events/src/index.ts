export * from './events'
export * from './signals'
