import { host } from '../extensions'
import { forEach, type AccessTable } from './attempt'
import type { Scene } from './scene'

async function arrange({ server, params }: Scene): Promise<void> {
  params.identifier = (await host(server, 'com.example.editor')).identifier
  params.path = 'index.html'
}

export const EXTENSION_ROWS: AccessTable = {
  ...forEach(['GET /extensions', 'GET /v1/extensions'], { open: true }),
  ...forEach(['GET /extensions/{identifier}/manifest.json', 'GET /extensions/{identifier}/{path}'], {
    arrange,
    open: true,
  }),
}
