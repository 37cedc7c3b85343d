import type { Signals } from '@notewarden/domain-events'
import { nowMicros, wireBytes } from '@notewarden/platform'
import type { Push } from '@notewarden/protocol'

const MAX_PUSHES_PER_ACCOUNT = 8
const MAX_CIPHERTEXT_BYTES = 32 * 1024

function isLarge({ payload }: Push): boolean {
  const record = ('message' in payload && payload.message) || ('invite' in payload && payload.invite)
  return record !== false && wireBytes(record.encrypted_message) > MAX_CIPHERTEXT_BYTES
}

/** What one transaction tells the websockets. In place of many pushes or a large one, an app is told to sync. */
export class Pushes {
  private readonly planned: { userUuids: string[]; push: Push; exceptSession?: string }[] = []
  private readonly counts = new Map<string, number>()
  private readonly leftOut = new Set<string>()

  add(recipients: readonly string[], push: Push, exceptSession?: string): void {
    const allowed = isLarge(push) ? 0 : MAX_PUSHES_PER_ACCOUNT
    const userUuids: string[] = []
    for (const userUuid of recipients) {
      const count = this.counts.get(userUuid) ?? 0
      this.counts.set(userUuid, count + 1)
      if (count < allowed) userUuids.push(userUuid)
      else this.leftOut.add(userUuid)
    }
    if (userUuids.length > 0) this.planned.push({ userUuids, push, exceptSession })
  }

  send(signals: Signals): void {
    for (const planned of this.planned) signals.send({ kind: 'push', ...planned })
    for (const userUuid of this.leftOut) {
      const payload = { userUuid, sessionUuid: '', timestamp: nowMicros() }
      signals.send({ kind: 'push', userUuids: [userUuid], push: { type: 'ITEMS_CHANGED_ON_SERVER', payload } })
    }
  }
}
