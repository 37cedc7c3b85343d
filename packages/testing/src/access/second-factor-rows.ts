import { createHash, generateKeyPairSync, randomBytes } from 'node:crypto'
import { API, aPkcePair } from '../device'
import { dataOf } from '../http'
import type { AccessTable, Request } from './attempt'
import type { Actor, Scene } from './scene'

const KEYS = '/v1/authenticators'

/** In CBOR: `{fmt: 'none', attStmt: {}, authData: …}` up to the data's length, and an Ed25519 key up to its bytes. */
const ATTESTATION_HEAD = Buffer.from('a363666d74646e6f6e656761747453746d74a068617574684461746158', 'hex')
const KEY_HEAD = Buffer.from('a4010103272006215820', 'hex')

/** A new key's answer to a challenge that the victim has asked for. */
async function attestation({ victim }: Scene): Promise<Request> {
  const path = `${KEYS}/generate-registration-options`
  const answer = await victim.request<{ options: { challenge: string; rp: { id: string } } }>('GET', path)
  const { challenge, rp } = dataOf(answer, 'The options').options
  const id = randomBytes(16)
  const data = Buffer.concat([
    createHash('sha256').update(rp.id).digest(),
    // The flags (present, verified, with a credential), an empty counter and model, and the id's length.
    Buffer.of(0x45, ...Buffer.alloc(20), 0, id.length),
    id,
    KEY_HEAD,
    generateKeyPairSync('ed25519').publicKey.export({ format: 'der', type: 'spki' }).subarray(-32),
  ])
  const clientData = JSON.stringify({ type: 'webauthn.create', challenge, origin: `https://${rp.id}` })
  const response = {
    clientDataJSON: Buffer.from(clientData).toString('base64url'),
    attestationObject: Buffer.concat([ATTESTATION_HEAD, Buffer.of(data.length), data]).toString('base64url'),
  }
  const name = id.toString('base64url')
  return { body: { attestationResponse: { id: name, rawId: name, type: 'public-key', response } } }
}

async function addKey(scene: Scene): Promise<void> {
  const { body } = await attestation(scene)
  const { id } = dataOf(
    await scene.victim.request<{ id: string }>('POST', `${KEYS}/verify-registration`, body),
    'The key',
  )
  scene.params.keyUuid = id
  scene.secrets.push(id)
}

async function makeCodes({ victim, params, secrets }: Scene): Promise<void> {
  const headers = { 'x-server-password': victim.password }
  const answer = await victim.request<{ recoveryCodes: string }>('POST', '/v1/recovery/codes', {}, headers)
  params.codes = dataOf(answer, 'The recovery codes').recoveryCodes
  secrets.push(params.codes)
}

function claim({ victim, params }: Scene, actor: Actor): object {
  return { api_version: API, username: victim.email, recovery_codes: actor === victim ? params.codes : 'a guess' }
}

export const SECOND_FACTOR_ROWS: AccessTable = {
  'GET /v1/users/{ownUuid}/mfa-secret': {},

  [`GET ${KEYS}`]: { open: true, arrange: addKey },
  [`GET ${KEYS}/generate-registration-options`]: { open: true },
  [`POST ${KEYS}/verify-registration`]: { request: attestation },
  [`DELETE ${KEYS}/{keyUuid}`]: { arrange: addKey },
  [`POST ${KEYS}/generate-authentication-options`]: {
    open: true,
    arrange: addKey,
    request: ({ victim }) => ({ body: { username: victim.email } }),
  },

  'POST /v1/recovery/codes': {
    open: true,
    arrange: makeCodes,
    request: (_, { password }) => ({ headers: { 'x-server-password': password } }),
  },
  'POST /v1/recovery/login-params': {
    arrange: makeCodes,
    request: (scene, actor) => ({ body: { ...claim(scene, actor), code_challenge: aPkcePair().code_challenge } }),
  },
  'POST /v1/recovery/login': {
    arrange: makeCodes,
    async request(scene, actor) {
      const { code_challenge, code_verifier } = aPkcePair()
      const body = claim(scene, actor)
      await scene.server.request('POST', '/v1/recovery/login-params', { body: { ...body, code_challenge } })
      return { body: { ...body, code_verifier, password: actor.password } }
    },
  },
}
