import { startSharedServer } from '../shared-servers'
import startMariaDb from './start-mariadb'

export default async function startMariaDbAndRedis(): Promise<void> {
  await startMariaDb()
  await startSharedServer('redis')
}
