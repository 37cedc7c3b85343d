// An entry point of its own, so that a worker does not load Express.
export * from './http-server'
export * from './serve-routes'
