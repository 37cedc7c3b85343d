import { randomUUID } from 'node:crypto'
import type { Item, Notification, SyncAnswer } from '@notewarden/protocol'
import { API, type Device, type Fields } from '../device'
import { dataOf } from '../http'
import type { Edit, Ledger } from './ledger'

export const DELIVERIES = ['answered', 'answer dropped', 'sent twice', 'repeated later'] as const
export type Delivery = (typeof DELIVERIES)[number]

type Tokens = Partial<Pick<SyncAnswer, 'sync_token' | 'cursor_token'>>

const LARGE_PAGE = 150

/** An app that believes every answer: it compares no times and runs no integrity check, which would hide a fault. */
export class ModelApp {
  /** The live items, as the server last gave them. */
  readonly held = new Map<string, Item>()
  private readonly unsaved = new Map<string, Edit>()
  private readonly memberships = new Map<string, string>()
  private readonly vaultsToCheck = new Set<string>()
  private tokens: Tokens = {}
  private straggler: (() => Promise<unknown>) | undefined

  constructor(
    readonly device: Device,
    private readonly ledger: Ledger,
  ) {}

  create(vault: string | null): void {
    this.write({ uuid: randomUUID(), deleted: false, vault, parent: undefined })
  }

  /** Counts from the lowest uuid, so that devices often choose the same note. */
  change(choice: number, change: Partial<Pick<Edit, 'deleted' | 'vault'>>): void {
    const item = this.held.get([...this.held.keys()].sort()[choice % this.held.size] ?? '')
    const parent = item && (this.unsaved.get(item.uuid) ?? this.ledger.editOf(item))
    if (parent !== undefined && !parent.deleted) this.write({ ...parent, ...change, parent })
  }

  /** One page. Resolves to whether there is more to do. */
  async sync(limit = LARGE_PAGE, delivery: Delivery = 'answered'): Promise<boolean> {
    const sent = [...this.unsaved.values()]
    const fields = { ...this.tokens, limit, items: sent.map((edit) => this.toUpload(edit)) }
    const send = (): Promise<SyncAnswer> => this.send(fields, sent)
    const extra = delivery === 'sent twice' ? send : this.straggler
    this.straggler = delivery === 'repeated later' ? send : undefined
    const outcomes = await Promise.allSettled([send(), extra?.()])
    if (outcomes[0].status === 'rejected') throw outcomes[0].reason
    if (outcomes[1].status === 'rejected') throw outcomes[1].reason
    if (delivery === 'answer dropped') return true

    this.apply(outcomes[0].value, sent)
    for (const vault of this.vaultsToCheck) await this.downloadIfJoined(vault, limit)
    return this.tokens.cursor_token !== undefined || this.unsaved.size > 0
  }

  /** Starts again with a first sync, as after a sign-out. */
  forget(): void {
    for (const collection of [this.held, this.unsaved, this.memberships]) collection.clear()
    this.tokens = {}
  }

  private write(change: Omit<Edit, 'content'>): void {
    this.unsaved.set(change.uuid, this.ledger.write(this.device.userUuid, change))
  }

  private toUpload({ uuid, content, deleted, vault }: Edit): Fields {
    return {
      uuid,
      deleted,
      content_type: 'Note',
      ...(deleted ? {} : { content, enc_item_key: content }),
      shared_vault_uuid: vault,
      key_system_identifier: vault,
      updated_at_timestamp: this.held.get(uuid)?.updated_at_timestamp ?? 0,
    }
  }

  private async send(fields: Fields, sent: readonly Edit[]): Promise<SyncAnswer> {
    const answer = dataOf(
      await this.device.request<SyncAnswer>('POST', '/v1/items', { api: API, ...fields }),
      'The sync',
    )
    this.ledger.witness(this.device.userUuid, sent, answer)
    return answer
  }

  private apply(answer: SyncAnswer, sent: readonly Edit[]): void {
    this.tokens = { sync_token: answer.sync_token, cursor_token: answer.cursor_token }
    this.unsaved.clear()
    for (const notification of answer.notifications) this.obey(notification)
    for (const item of answer.retrieved_items) this.hold(item)
    for (const saved of answer.saved_items) {
      this.hold({ ...saved, content: sent.find(({ uuid }) => uuid === saved.uuid)?.content } as Item)
    }
    for (const { type, server_item } of answer.conflicts) {
      if (server_item) this.hold(server_item)
      // The apps keep the losing text as a new note.
      if (type === 'sync_conflict') this.create(null)
    }
  }

  private hold(item: Item): void {
    if (item.deleted) this.held.delete(item.uuid)
    else this.held.set(item.uuid, item)
  }

  private obey({ type, payload }: Notification): void {
    const about = JSON.parse(payload) as { primaryIdentifier: string; secondaryIdentifier: string }
    if (type === 'user_added_to_shared_vault') this.vaultsToCheck.add(about.primaryIdentifier)
    if (type === 'shared_vault_item_removed') this.held.delete(about.secondaryIdentifier)
    if (type !== 'self_removed_from_shared_vault') return
    for (const item of this.held.values()) {
      if (item.shared_vault_uuid === about.primaryIdentifier) this.held.delete(item.uuid)
    }
  }

  /** Joining does not touch a vault's items, so a new member asks for them without a token. */
  private async downloadIfJoined(vault: string, limit: number): Promise<void> {
    type Members = { users?: { uuid: string; user_uuid: string }[] }
    const { data } = await this.device.request<Members>('GET', `/v1/shared-vaults/${vault}/users`)
    const membership = data.users?.find(({ user_uuid }) => user_uuid === this.device.userUuid)?.uuid
    if (membership !== undefined && membership !== this.memberships.get(vault)) {
      let cursor_token: string | undefined
      do {
        const answer = await this.send({ shared_vault_uuids: [vault], cursor_token, limit }, [])
        for (const item of answer.retrieved_items) this.hold(item)
        cursor_token = answer.cursor_token
      } while (cursor_token !== undefined)
      this.memberships.set(vault, membership)
    }
    this.vaultsToCheck.delete(vault)
  }
}
