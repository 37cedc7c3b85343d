import { randomBytes, randomUUID } from 'node:crypto'
import type { Invite } from '@notewarden/protocol'
import type { Device } from '../device'
import { uploadFile } from '../files'
import { dataOf } from '../http'
import { aNote, edited, type Upload } from '../items'
import type { TestServer } from '../test-server'
import { TestVault } from '../vaults'

/** Whoever sends a request, and all that they can prove. */
export interface Actor {
  token?: string
  refreshToken?: string
  password: string
  /** By operation: tokens for the vault's file, from the time when this actor was a member. */
  keptValetTokens?: Record<string, string>
}

export type IntruderName =
  'nobody' | 'another account' | 'a removed member' | 'a read-only session' | 'a revoked session'

export interface Note extends Upload {
  revisionUuid: string
}

/** An account with one of everything, and the people around it. */
export interface Scene {
  server: TestServer
  victim: Device
  otherSession: Device
  member: Device
  invitee: Device
  intruders: Record<IntruderName, Actor>
  vault: TestVault
  invite: Invite
  note: Note
  /** Written by the member who was then removed. */
  vaultNote: Note
  messageUuid: string
  /** Names both a file of the account and one of the vault. */
  fileId: string
  /** What a row's `arrange` has made, by the name of the path parameter if there is one. */
  params: Record<string, string>
  /** What no other account may be shown. */
  secrets: string[]
  /** What only those who have shared a vault with the victim know. */
  identifiers: string[]
}

export const SETTING_NAME = 'GOOGLE_DRIVE_BACKUP_FREQUENCY'

function aSecret(): string {
  return randomBytes(16).toString('hex')
}

async function saveWithRevision(device: Device, draft: Upload): Promise<Note> {
  const note = await device.save(edited(await device.save(draft)))
  const listed = await device.request<{ revisions: { uuid: string }[] }>('GET', `/v2/items/${note.uuid}/revisions`)
  const [revision] = dataOf(listed, 'The revisions').revisions
  if (revision === undefined) throw new Error('The edit left no revision.')
  return { ...note, revisionUuid: revision.uuid }
}

async function sendMessage(sender: Device, recipient: Device, text: string): Promise<string> {
  const body = { recipient_uuid: recipient.userUuid, encrypted_message: text }
  const answer = await sender.request<{ message: { uuid: string } }>('POST', '/v1/messages', body)
  return dataOf(answer, 'The message').message.uuid
}

async function valetTokensOf(
  device: Device,
  vault: TestVault,
  fileId: string,
  itemUuid: string,
): Promise<Record<string, string>> {
  const fields = { unencrypted_file_size: 32, move_operation_type: 'shared-vault-to-user', file_uuid: itemUuid }
  const tokens: Record<string, string> = {}
  for (const operation of ['read', 'write', 'delete', 'move']) {
    tokens[operation] = (await vault.ticket(device, operation, fileId, fields)).token
  }
  return tokens
}

function tokensOnly({ token, refreshToken }: Device): Actor {
  return { token, refreshToken, password: aSecret() }
}

export async function buildScene(server: TestServer): Promise<Scene> {
  const register = (): Promise<Device> => server.register()
  const [victim, member, invitee, removed, stranger] = await Promise.all([
    register(),
    register(),
    register(),
    register(),
    register(),
  ])
  const otherSession = await server.signIn(victim)
  const readOnly = await server.signIn(victim)
  const revoked = await server.signIn(victim)
  await server.query('UPDATE sessions SET read_only = 1 WHERE uuid = ?', [readOnly.sessionUuid])
  await victim.request('DELETE', `/v1/sessions/${revoked.sessionUuid}`)

  const vault = await TestVault.create(victim)
  await vault.add(member)
  await vault.add(removed, 'admin')
  const invite = await vault.invite(invitee)
  const drafts = [aNote(), vault.aNote()] as const
  const note = await saveWithRevision(victim, drafts[0])
  const vaultNote = await saveWithRevision(removed, drafts[1])

  const fileId = randomUUID()
  const fileText = aSecret()
  const setting = aSecret()
  const sent = aSecret()
  const received = aSecret()
  await uploadFile(victim, Buffer.from(fileText), fileId)
  await vault.upload(victim, fileId, Buffer.from(fileText))
  const keptValetTokens = await valetTokensOf(removed, vault, fileId, vaultNote.uuid)
  dataOf(await vault.remove(removed), 'The removal')

  const settingsPath = `/v1/users/${victim.userUuid}/settings`
  dataOf(await victim.request('PUT', settingsPath, { name: SETTING_NAME, value: setting }), 'The setting')
  await sendMessage(victim, member, sent)
  const messageUuid = await sendMessage(member, victim, received)

  const ciphertexts = [...drafts, note, vaultNote].flatMap(({ content, enc_item_key }) => [
    content ?? '',
    enc_item_key ?? '',
  ])
  return {
    ...{ server, victim, otherSession, member, invitee, vault, invite, note, vaultNote, messageUuid, fileId },
    params: {},
    intruders: {
      nobody: { password: aSecret() },
      'another account': stranger,
      'a removed member': { ...tokensOnly(removed), password: removed.password, keptValetTokens },
      'a read-only session': tokensOnly(readOnly),
      'a revoked session': tokensOnly(revoked),
    },
    secrets: [
      ...ciphertexts,
      ...[fileText, setting, sent, received, messageUuid, invite.encrypted_message, invite.uuid],
      ...[
        victim.email,
        victim.sessionUuid,
        otherSession.sessionUuid,
        note.uuid,
        note.revisionUuid,
        vaultNote.revisionUuid,
      ],
    ],
    identifiers: [victim.userUuid, vault.uuid, vaultNote.uuid, member.userUuid],
  }
}
