import { cleanUp } from '../scratch'
import { sharedSettings, startSharedServer } from '../shared-servers'
import { startServer } from '../test-server'

/** A real server migrates the first database, which is then the template for the others. */
export default async function startMariaDb(): Promise<void> {
  if (await startSharedServer('mariadb')) await startServer(sharedSettings('mariadb')).finally(cleanUp)
}
