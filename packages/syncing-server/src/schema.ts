import type { Schema } from '@notewarden/platform'
import { blogEntity } from './blogs/blog-store'
import { postEntity } from './blogs/post-store'
import { clockEntity } from './clock/clock'
import { itemEntity } from './items/item-store'
import { createItemTables } from './migrations/1797840002000-items'
import { revisionBodyEntity, revisionEntity } from './revisions/revision-store'
import { inviteEntity } from './members/invite-store'
import { messageEntity } from './messages/messages'
import { createVaultTables } from './migrations/1797840005000-vaults'
import { createLostSpans } from './migrations/1797840009001-lost-spans'
import { createShareLinks } from './migrations/1797840030000-share-links'
import { createNoteUsage } from './migrations/1798300000000-note-usage'
import { createBlogTables } from './migrations/1798500001000-blogs'
import { usageEntity } from './usage/usage'
import { shareLinkEntity } from './share-links/link-store'
import { lostSpanEntity } from './restores/lost-spans'
import { notificationEntity } from './notifications/notifications'
import { formerMemberEntity, memberEntity } from './members/member-store'
import { vaultEntity } from './vaults/vault-store'

export const syncingSchema: Schema = {
  entities: [
    clockEntity,
    itemEntity,
    revisionEntity,
    revisionBodyEntity,
    vaultEntity,
    memberEntity,
    formerMemberEntity,
    inviteEntity,
    messageEntity,
    notificationEntity,
    lostSpanEntity,
    shareLinkEntity,
    usageEntity,
    blogEntity,
    postEntity,
  ],
  migrations: [
    createItemTables,
    createVaultTables,
    createLostSpans,
    createShareLinks,
    createNoteUsage,
    createBlogTables,
  ],
}
