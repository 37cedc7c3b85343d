import { runServer } from '@notewarden/server/run'
import { recoverFromUpdate } from '../update/journal'

export function run(): Promise<void> {
  return runServer(recoverFromUpdate)
}
