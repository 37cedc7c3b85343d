// A light entry point: where the backups lie, and how the last one went.
export * from './snapshots/folder'
export * from './snapshots/status'
