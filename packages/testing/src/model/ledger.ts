import { randomUUID } from 'node:crypto'
import type { Item, SyncAnswer } from '@notewarden/protocol'

/** One change that a person made. It is known by its content, so that no check relies on the server's times. */
export interface Edit {
  uuid: string
  content: string
  deleted: boolean
  vault: string | null
  /** The edit that the device showed when this one was made. */
  parent: Edit | undefined
}

function descendsFrom(edit: Edit | undefined, ancestor: Edit): boolean {
  return edit !== undefined && (edit === ancestor || descendsFrom(edit.parent, ancestor))
}

/** What really happened, as someone who watches every request and answer would write it down. */
export class Ledger {
  readonly acknowledged = new Set<Edit>()
  private readonly edits = new Map<string, Edit>()
  private readonly authors = new Map<string, string>()
  private readonly members = new Set<string>()
  private readonly formerMembers = new Set<string>()
  /** A request that overlaps a departure may be answered from before it. */
  private readonly recentMembers = new Set<string>()

  write(account: string, change: Omit<Edit, 'content'>): Edit {
    const edit = { ...change, content: `004:${randomUUID()}` }
    this.edits.set(edit.content, edit)
    if (edit.parent === undefined) this.authors.set(edit.uuid, account)
    return edit
  }

  editOf({ content }: Item): Edit | undefined {
    return this.edits.get(content ?? '')
  }

  isMember(account: string, vault: string): boolean {
    return this.members.has(account + vault)
  }

  join(account: string, vault: string): void {
    this.members.add(account + vault)
  }

  leave(account: string, vault: string): void {
    for (const set of [this.formerMembers, this.recentMembers]) set.add(account + vault)
    this.members.delete(account + vault)
  }

  /** No request is in flight. */
  pause(): void {
    this.recentMembers.clear()
  }

  mayRead(account: string, item: Item): boolean {
    const vault = item.deleted ? item.shared_vault_uuid : this.editOf(item)?.vault
    if (vault === null) return this.authors.get(item.uuid) === account
    return this.members.has(account + vault) || this.recentMembers.has(account + vault)
  }

  witness(account: string, sent: readonly Edit[], answer: SyncAnswer): void {
    const delivered = [...answer.retrieved_items, ...answer.conflicts.flatMap(({ server_item }) => server_item ?? [])]
    expect({ deliveredWithoutAccess: delivered.filter((item) => !this.mayRead(account, item)) }).toEqual({
      deliveredWithoutAccess: [],
    })
    for (const edit of sent) if (answer.saved_items.some(({ uuid }) => uuid === edit.uuid)) this.acknowledged.add(edit)
  }

  /** The acknowledged edits that are not current, and that the current one's device had not seen either. */
  lostEdits(stored: readonly Item[]): Edit[] {
    return [...this.acknowledged].filter((edit) => {
      const item = stored.find(({ uuid }) => uuid === edit.uuid)
      if (item === undefined) return true
      if (!item.deleted) return !descendsFrom(this.editOf(item), edit)
      // A tombstone does not say which deletion made it, and a second deletion is acknowledged too.
      return ![...this.acknowledged].some(
        (other) => other.deleted && other.uuid === edit.uuid && (edit.deleted || descendsFrom(other, edit)),
      )
    })
  }

  /** The one case in which the protocol cannot take a copy back. See docs/proof.md. */
  missedMoveAndDeparture(account: string, held: Item): boolean {
    const version = this.editOf(held)
    return [...this.edits.values()].some(
      (edit) =>
        version !== undefined &&
        edit.vault !== version.vault &&
        descendsFrom(edit, version) &&
        [version.vault, edit.vault].some((vault) => this.formerMembers.has(account + vault)),
    )
  }
}
