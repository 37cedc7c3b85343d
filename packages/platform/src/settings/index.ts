// A light entry point, for commands that need no HTTP server and no database.
export * from '../operator-error'
export * from './declarations'
export * from './env-file'
export * from './inner-addresses'
export * from './load-settings'
export * from './sample'
export * from './secrets'
export * from './registration'
