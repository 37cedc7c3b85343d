import type { OfficialApp } from './official-app'

interface OldRootKey {
  serverPassword: string
  keyParams: { getPortableValue(): object }
}

/** What the library keeps to itself, since no app makes such an account any more. */
interface Inside {
  application: {
    dependencies: { get<Service>(name: symbol): Service }
    sessions: { handleSuccessAuthResponse(answer: unknown, key: OldRootKey): Promise<void> }
    sync: { sync(options: object): Promise<unknown> }
  }
  library: { SyncMode: { DownloadFirst: string } }
}

interface Operators {
  operatorForVersion(version: string): { createRootKey(...given: string[]): Promise<OldRootKey> }
}

/** Registers under an encryption version below 004. Resolves to the key params. */
export async function registerOldAccount(
  app: OfficialApp,
  version: string,
  email: string,
  password: string,
): Promise<object> {
  const { application, library } = app as unknown as Inside
  const operator = application.dependencies
    .get<Operators>(Symbol.for('EncryptionOperators'))
    .operatorForVersion(version)
  const key = await operator.createRootKey(email, password, 'registration')
  const answer = await application.dependencies
    .get<{ register(fields: object): Promise<unknown> }>(Symbol.for('UserApiService'))
    .register({ email, serverPassword: key.serverPassword, keyParams: key.keyParams })
  await application.sessions.handleSuccessAuthResponse(answer, key)
  await application.sync.sync({ mode: library.SyncMode.DownloadFirst, awaitAll: true })
  return key.keyParams.getPortableValue()
}
