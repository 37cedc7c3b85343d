import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createMigratedDatabase, queryDatabase, type Row } from './databases'
import { API, Device, aPkcePair, aRegistration, type Fields, type SignInAnswer } from './device'
import { dataOf, send, type Answer, type Headers, type Method, type RequestOptions } from './http'
import { recordedParts } from './parts'
import { LOOPBACK, freePort, type Environment } from './processes'
import { ageRedisKeys } from './redis'
import { cleanUpLater, scratchFolder } from './scratch'
import { ServerProcess, runCommand, type CommandResult } from './server-process'
import { copySqliteTemplate } from './sqlite-template'

type Credentials = Pick<Device, 'email' | 'password'>

/** A real server with a database of its own. It ends with the test file at the latest. */
export class TestServer {
  settings: Environment = {}
  /** The folder that would hold `.env`. */
  home = ''
  /** A command that the server is started through, and that replaces itself with it. */
  launcher: string[] = []
  private process: ServerProcess | undefined
  private output = ''
  private clockOffset = 0

  get url(): string {
    return `http://${LOOPBACK}:${this.settings.EXPOSED_PORT}`
  }

  get dataDir(): string {
    return resolve(this.home, this.settings.DATA_DIR ?? 'data')
  }

  get adminToken(): string {
    return this.settings.ADMIN_TOKEN ?? ''
  }

  get pid(): number | undefined {
    return this.process?.pid
  }

  private get environment(): Environment {
    return { NOTEWARDEN_HOME: this.home, NOTEWARDEN_TEST_CLOCK: this.clockFile, ...this.settings }
  }

  private get clockFile(): string {
    return join(this.home, 'clock-offset')
  }

  async start(settings: Environment = {}): Promise<void> {
    this.home = scratchFolder()
    writeFileSync(this.clockFile, new Float64Array(1))
    this.settings = {
      BIND_ADDRESS: LOOPBACK,
      EXPOSED_PORT: String(await freePort()),
      DATA_DIR: join(this.home, 'data'),
      ADMIN_TOKEN: randomBytes(16).toString('hex'),
      PASSWORD_HASH_COST: '4',
      RATE_LIMITS: 'false',
      SNAPSHOTS: 'false',
      ...(settings.DB_DATABASE === undefined ? await createMigratedDatabase() : {}),
      ...settings,
    }
    if (this.settings.DB_TYPE === 'sqlite' && settings.DATA_DIR === undefined) copySqliteTemplate(this.dataDir)
    cleanUpLater(() => this.kill())
    try {
      await this.launch()
    } catch (error) {
      // Another test can take a port between our finding it and the server's listening on it.
      if (settings.EXPOSED_PORT !== undefined || !/Port \d+ is in use/.test(this.output)) throw error
      await this.restart({ EXPOSED_PORT: String(await freePort()) })
    }
  }

  /** Same port, data and clock. The settings are laid over the earlier ones; an empty value means the default. */
  async restart(settings: Environment = {}): Promise<void> {
    await this.stop()
    this.settings = { ...this.settings, ...settings }
    await this.launch()
  }

  async stop(): Promise<void> {
    await this.process?.stop()
  }

  async kill(): Promise<void> {
    await this.process?.kill(() => recordedParts(this.dataDir).flatMap(({ pid }) => pid ?? []))
  }

  /** Everything that the server has printed, across restarts. */
  log(): string {
    return this.output
  }

  /** Shifts the server's `Date.now()`, backwards too. Its timers are not affected. */
  advanceClock(seconds: number): void {
    const milliseconds = Math.round(seconds * 1000)
    this.clockOffset += milliseconds
    ageRedisKeys(this.settings, milliseconds)
    writeFileSync(this.clockFile, Float64Array.of(this.clockOffset), { flag: 'r+' })
  }

  /** Runs the `notewarden` command with this server's settings and clock. */
  command(args: string[], settings: Environment = {}, input = ''): Promise<CommandResult> {
    return runCommand(args, { ...this.environment, ...settings }, input)
  }

  query(sql: string, values?: unknown[]): Promise<Row[]> {
    return queryDatabase({ ...this.settings, DATA_DIR: this.dataDir }, sql, values)
  }

  request<Data>(method: Method, path: string, options?: RequestOptions): Promise<Answer<Data>> {
    return send(this.url, method, path, options)
  }

  admin<Data>(method: Method, path: string, body?: unknown): Promise<Answer<Data>> {
    return this.request(method, path, { body, token: this.adminToken })
  }

  async register(overrides: Fields = {}): Promise<Device> {
    const body = aRegistration(overrides)
    const answer = await this.request<SignInAnswer>('POST', '/v1/users', { body })
    return new Device(this.url, body.password, dataOf(answer, 'The registration'))
  }

  /** Both steps of a sign-in. Resolves to the answer to the second, whatever it is. */
  async trySignIn(
    { email, password }: Credentials,
    overrides: Fields = {},
    headers?: Headers,
  ): Promise<Answer<SignInAnswer>> {
    const { code_challenge, code_verifier } = aPkcePair()
    await this.request('POST', '/v2/login-params', { body: { api: API, email, code_challenge, ...overrides }, headers })
    return this.request('POST', '/v2/login', {
      body: { api: API, email, password, code_verifier, ...overrides },
      headers,
    })
  }

  async signIn(account: Credentials, overrides?: Fields, headers?: Headers): Promise<Device> {
    return new Device(
      this.url,
      account.password,
      dataOf(await this.trySignIn(account, overrides, headers), 'The sign-in'),
    )
  }

  /** Devices of one new account. */
  async signedInDevices(count: number): Promise<Device[]> {
    const first = await this.register()
    const devices = [first]
    while (devices.length < count) devices.push(await this.signIn(first))
    return devices
  }

  private async launch(): Promise<void> {
    this.process = new ServerProcess(this.environment, (text) => (this.output += text), this.launcher)
    if (await this.process.becomesHealthy(this.url)) return
    await this.kill()
    throw new Error(`The server did not start:\n${this.output}`)
  }
}

export async function startServer(settings?: Environment): Promise<TestServer> {
  const server = new TestServer()
  await server.start(settings)
  return server
}

/** One server for all the tests of the enclosing file or `describe`. */
export function useServer(settings?: Environment): TestServer {
  const server = new TestServer()
  beforeAll(() => server.start(settings))
  afterAll(() => server.kill())
  return server
}
