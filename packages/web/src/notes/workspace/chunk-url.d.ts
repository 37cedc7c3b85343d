/** See `chunkUrls` in vite.config.mjs. */
declare module '*?chunk-url' {
  const url: string
  export default url
}
