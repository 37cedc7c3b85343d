export * from './gateway'
export type * from './backend'
