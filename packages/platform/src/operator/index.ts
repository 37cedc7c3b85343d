// What long work and failures show to the operator. A light entry point.
export * from './failures'
export * from './printable'
export * from './progress'
