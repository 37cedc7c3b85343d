import type { EventHandlers } from '@notewarden/domain-events'
import {
  HOUR,
  type Context,
  type Credentials,
  type GatewayRecords,
  type Identity,
  type Service,
  type SocketSessions,
} from '@notewarden/platform'
import { Accounts } from './accounts/accounts'
import { accountRoutes } from './accounts/routes'
import { mailBackupJob } from './mail/backup-schedule'
import { mailBackupHandler, type ItemExport } from './mail/backups'
import { confirmationRoutes } from './mail/confirmation'
import { noticeHandlers } from './mail/notices'
import { Directory, type HoldingsReader } from './administration/directory'
import { accountAdminRoutes } from './administration/routes'
import { createGatewayRecords } from './gateway-records/record-store'
import { Passwords } from './passwords/passwords'
import { Plans } from './plans/plans'
import type { StorageUsage } from './plans/quota'
import { announceEndedPlans } from './plans/role-changes'
import { planRoutes } from './plans/routes'
import { Sharing } from './plans/sharing'
import { sharingRoutes } from './plans/sharing-routes'
import { vendorRoutes } from './plans/vendor-routes'
import { Recovery } from './recovery/recovery'
import { recoveryRoutes } from './recovery/routes'
import { SecondFactors } from './second-factors/second-factors'
import { securityKeyRoutes } from './security-keys/routes'
import { SecurityKeys } from './security-keys/security-keys'
import { createIdentify } from './sessions/identify'
import { sessionRoutes } from './sessions/routes'
import { Sessions } from './sessions/sessions'
import { createSocketSessions, socketTicketRoute } from './sessions/socket-tickets'
import { AccountSettings } from './settings/account-settings'
import type { BlogDirectory } from './settings/listed-authors'
import { settingRoutes } from './settings/routes'
import { SettingStore } from './stored-settings/setting-store'
import { signInRoutes } from './sign-in/routes'
import { SignIns } from './sign-in/sign-ins'
import { signUpInvitationRoutes } from './sign-up/routes'
import { totpRoutes } from './totp/routes'
import { Totp } from './totp/totp'

export { createAuthReader, type AuthReader } from './reader'
export type { HoldingsReader } from './administration/directory'
export { DailyStatistics } from './administration/statistics'
export { authSchema } from './schema'
export { removeSecondFactors, type RemovedFactors } from './second-factors/removal'
export { checkEncryptionKey } from './stored-settings/key-check'

export interface Auth extends Service {
  identify: (credentials: Credentials) => Promise<Identity>
  sockets: SocketSessions
  gatewayRecords: GatewayRecords
}

export interface AuthPeers {
  usage: StorageUsage
  holdings: HoldingsReader
  items: ItemExport
  blogs?: BlogDirectory
}

export function createAuth(context: Context, { holdings, items, usage, blogs }: AuthPeers): Auth {
  const settingStore = new SettingStore(context.secrets.ENCRYPTION_SERVER_KEY)
  const passwords = new Passwords(context)
  const sessions = new Sessions(context, settingStore)
  const plans = new Plans(context, usage)
  const accounts = new Accounts(context, passwords, sessions, settingStore)
  const totp = new Totp(context, settingStore)
  const securityKeys = new SecurityKeys(context, passwords)
  const signIns = new SignIns(context, passwords, sessions, new SecondFactors(context, totp, securityKeys))
  const accountSettings = new AccountSettings(context, settingStore, plans, passwords, totp, blogs)

  const handlers: EventHandlers<'auth'> = {
    'account-deleted': ({ userUuid }) => accounts.removeRemains(userUuid),
    'mail-backup-due': mailBackupHandler(context, items),
    ...noticeHandlers(context),
  }

  return {
    name: 'auth',
    identify: createIdentify(context),
    sockets: createSocketSessions(context),
    gatewayRecords: createGatewayRecords(context),
    routes: [
      ...signInRoutes(signIns),
      ...totpRoutes(totp),
      ...securityKeyRoutes(securityKeys),
      ...recoveryRoutes(new Recovery(context, passwords, signIns, settingStore)),
      ...accountRoutes(accounts),
      ...confirmationRoutes(context),
      ...sessionRoutes(sessions),
      socketTicketRoute(context),
      ...settingRoutes(accountSettings),
      ...planRoutes(context, plans),
      ...sharingRoutes(new Sharing(context)),
      ...vendorRoutes(),
      ...accountAdminRoutes(context, new Directory(context, holdings), accounts, sessions),
      ...signUpInvitationRoutes(context),
    ],
    handlers,
    jobs: [
      { name: 'remove-expired-sessions', every: HOUR, run: () => sessions.removeExpired() },
      announceEndedPlans(context),
      mailBackupJob(context),
    ],
  }
}

export { readSignUp } from './sign-up/mode'
