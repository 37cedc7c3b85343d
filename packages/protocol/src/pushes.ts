import type { RoleName } from './plans'
import type { EncryptedMessage, Invite, Notification } from './vaults'

/** What a websocket tells an app. */
export type Push =
  | { type: 'ITEMS_CHANGED_ON_SERVER'; payload: { userUuid: string; sessionUuid: string; timestamp: number } }
  | {
      type: 'USER_ROLES_CHANGED'
      payload: { userUuid: string; email: string; currentRoles: RoleName[]; timestamp: number }
    }
  | { type: 'NOTIFICATION_ADDED_FOR_USER'; payload: { notification: Notification } }
  | { type: 'MESSAGE_SENT_TO_USER'; payload: { message: EncryptedMessage } }
  | { type: 'USER_INVITED_TO_SHARED_VAULT'; payload: { invite: Invite } }
