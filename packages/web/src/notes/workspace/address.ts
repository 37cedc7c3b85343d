const folder = new URL('.', location.href)

/** The server that sent this page, with its sub-path if it has one. */
export const SERVER_URL = folder.href.replace(/\/$/, '')

/** Servers under different sub-paths of one host share the browser's storage. */
export const STORAGE_NAME = `notewarden:${folder.pathname}`
