import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { defineConfig } from 'vite'

const PAGES = ['admin.html']

const root = join(import.meta.dirname, 'src')
const outDir = join(import.meta.dirname, 'dist/public')

function withIntegrity(html) {
  return html.replace(/(?:src|href)="\.\/(assets\/[^"]+\.(?:js|css))"/g, (attribute, file) => {
    const content = readFileSync(join(outDir, file))
    return `${attribute} integrity="sha384-${createHash('sha384').update(content).digest('base64')}"`
  })
}

/** Works on the written files, which are final. The gateway expects both compressed forms of each. */
const sealAndCompress = {
  name: 'seal-and-compress',
  writeBundle(_options, bundle) {
    for (const name of Object.keys(bundle)) {
      const path = join(outDir, name)
      if (name.endsWith('.html')) writeFileSync(path, withIntegrity(readFileSync(path, 'utf8')))
      const content = readFileSync(path)
      writeFileSync(`${path}.br`, brotliCompressSync(content))
      writeFileSync(`${path}.gz`, gzipSync(content, { level: 9 }))
    }
  },
}

export default defineConfig({
  root,
  base: './',
  plugins: [sealAndCompress],
  build: {
    outDir,
    emptyOutDir: true,
    // The content security policy allows no data: address.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rollupOptions: { input: PAGES.map((page) => join(root, page)) },
  },
})
