import type { Content } from '@notewarden/client'
import type { Manifest } from '@notewarden/protocol'
import { READ_OPEN_NOTE, isGrant, permissionsOf } from '../library/components'

export function withGrant(content: Content, isGiven: boolean): Content {
  const others = permissionsOf(content).filter((permission) => !isGrant(permission))
  return { ...content, permissions: isGiven ? [...others, { name: READ_OPEN_NOTE }] : others }
}

export function installedContent(manifest: Manifest): Content {
  const { name, area, url } = manifest
  return { name, area, hosted_url: url, package_info: manifest, valid_until: new Date(0).toISOString() }
}
