import { OperatorError } from '@notewarden/platform/settings'
import { AdminClient } from '../admin/admin-client'
import { readSettings } from '@notewarden/platform/installation'

export interface SubscriptionOptions {
  plan: string
  endsAt?: string
  quota?: number
}

export async function createSubscription(email: string, { plan, endsAt, quota }: SubscriptionOptions): Promise<void> {
  if (email.trim() === '') throw new OperatorError("Give the account's email.")
  const { user } = await new AdminClient(readSettings().settings).call<{ user: { email: string } }>(
    'PUT',
    `/users/${encodeURIComponent(email)}/subscription`,
    { plan, endsAt, uploadBytesLimit: quota },
  )
  console.log(`${user.email} now has ${plan}, ${endsAt === undefined ? 'without an end' : `until ${endsAt}`}.`)
}
