import { SettingStore } from '@notewarden/auth/records'
import { nowMicros } from '@notewarden/platform'
import { UsageChanges, clockEntity, usageEntity } from '@notewarden/syncing-server/records'
import { Batch, ByUuid, noteTime, type Pass } from './pass/pass'
import { Report } from './pass/report'
import { importAccounts } from './steps/accounts'
import { importFiles, type OldFile } from './steps/files'
import { ItemIndex } from './steps/item-index'
import { importItems } from './steps/items'
import { importPlans } from './steps/plans'
import { countRevisions, importRevisions } from './steps/revisions'
import { importSecurityKeys, importTotpItems } from './steps/second-factors'
import { importSessions } from './steps/sessions'
import { importSettings, type OldKey } from './steps/settings'
import { importVaults } from './steps/vaults'

export interface Walk extends Pick<Pass, 'source' | 'target' | 'existing' | 'maxRowBytes' | 'progress'> {
  label: string
  indexPath: string
  leftOut: readonly string[]
  oldKey: OldKey
  ownKey: string
  listFiles(pass: Pass): OldFile[]
}

/** No clock starts before now, so every token of the old server lies behind it. */
async function startClocks(pass: Pass): Promise<void> {
  for (const { uuid, memberUuids } of pass.vaults.values()) {
    for (const member of memberUuids) noteTime(pass, member, pass.latest.get(uuid) ?? 0)
  }
  const batch = new Batch(pass, clockEntity)
  for (const { uuid } of pass.accounts.values()) {
    await batch.add({ user_uuid: uuid, issued: Math.max(nowMicros(), pass.latest.get(uuid) ?? 0) })
  }
  await batch.flush()
}

export async function walkSource(walk: Walk): Promise<{ report: Report; files: OldFile[] }> {
  const pass: Pass = {
    ...walk,
    report: new Report(),
    accounts: new ByUuid(),
    vaults: new ByUuid(),
    latest: new Map(),
    usage: new UsageChanges(),
  }
  const store = new SettingStore(walk.ownKey)
  const index = new ItemIndex(walk.indexPath)
  walk.progress.begin(walk.label, walk.source.count('items') + countRevisions(walk.source))
  try {
    await importAccounts(pass, walk.leftOut)
    const withTotp = await importSettings(pass, store, walk.oldKey)
    await importSecurityKeys(pass)
    await importSessions(pass)
    await importPlans(pass, store)
    await importVaults(pass)
    await importTotpItems(pass, store, await importItems(pass, index), withTotp)
    await importRevisions(pass, index)
    const files = walk.listFiles(pass)
    await importFiles(pass, files)
    await startClocks(pass)
    await pass.target.insert(usageEntity, pass.usage.asBrought())
    return { report: pass.report, files }
  } finally {
    index.close()
  }
}
