import { loadInSlices } from '@notewarden/platform'
import type * as library from '@simplewebauthn/server'
import type * as helpers from '@simplewebauthn/server/helpers'

let loading: Promise<void> | undefined

export async function loadLibrary(): Promise<typeof library> {
  loading ??= loadInSlices('@simplewebauthn/server', __filename)
  await loading
  return import('@simplewebauthn/server')
}

export async function loadHelpers(): Promise<typeof helpers> {
  await loadLibrary()
  return import('@simplewebauthn/server/helpers')
}
