// A proxy that strips a sub-path hides from the server whether the final slash was typed. The scripts know where they are.
const scriptsFolder = new URL(import.meta.url).pathname.replace(/assets\/[^/]*$/, '')
if (scriptsFolder === `${location.pathname}/`) {
  history.replaceState(history.state, '', scriptsFolder + location.search + location.hash)
}

const folder = new URL('.', location.href)

/** The server that sent this page, with its sub-path if it has one. */
export const SERVER_URL = folder.href.replace(/\/$/, '')

/** Servers under different sub-paths of one host share the browser's storage. */
export const STORAGE_NAME = `notewarden:${folder.pathname}`
