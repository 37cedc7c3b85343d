export * from './gateway'
export type * from './backend'
export * from './remote/remote-backend'
export * from './sockets/live-updates'
