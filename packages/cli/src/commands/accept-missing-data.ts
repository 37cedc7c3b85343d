import { commandName, readSettings } from '@notewarden/platform/installation'
import { forgetPlaces } from '@notewarden/platform/known-places'

export function acceptMissingData(): void {
  forgetPlaces(readSettings().settings)
  console.log(`Nothing was removed. "${commandName()} start" now goes on with what is there, and creates what is not.`)
}
