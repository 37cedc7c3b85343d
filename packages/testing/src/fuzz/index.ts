// An entry point of its own, so that other tests do not load fast-check.
export * from './requests'
export * from './scenes'
export * from './settings'
export * from './texts'
