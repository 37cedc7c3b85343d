import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { LOOPBACK, freePort, type Environment } from './processes'
import { cleanUpLater, scratchFolder } from './scratch'
import { NOTEWARDEN_COMMAND, type CommandResult } from './server-process'

export type { CommandResult }

export interface Installation {
  home: string
  data: string
  port: number
  url: string
  env: NodeJS.ProcessEnv
  notewarden(this: void, command: string, settings?: Environment): Promise<CommandResult>
  pid(this: void): number
}

/** An empty folder in which a test types commands as an operator does. */
export async function anInstallation(): Promise<Installation> {
  const home = scratchFolder()
  const port = await freePort()
  const env = { PATH: process.env.PATH, NOTEWARDEN_HOME: home, BIND_ADDRESS: LOOPBACK, EXPOSED_PORT: String(port) }
  const notewarden: Installation['notewarden'] = (command, settings = {}) =>
    new Promise((resolve) => {
      const options = { env: { ...env, ...settings }, timeout: 50_000 }
      execFile(process.execPath, [NOTEWARDEN_COMMAND, ...command.split(' ')], options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      )
    })
  cleanUpLater(() => notewarden('stop'))
  const data = join(home, 'data')
  const pid = (): number => Number(readFileSync(join(data, 'server.pid'), 'utf8'))
  return { home, data, port, env, url: `http://${LOOPBACK}:${port}`, notewarden, pid }
}

export function expectOneSentence(result: CommandResult, pattern: RegExp): void {
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(pattern) as unknown })
  expect(result.stderr.trim().split('\n')).toHaveLength(1)
}
