// An entry point of its own, so that other tests do not load fast-check.
export * from './account-loads'
export * from './exchange'
export * from './route-loads'
