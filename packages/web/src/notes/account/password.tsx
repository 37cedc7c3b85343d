import type { VNode } from 'preact'
import type { OpenWorkspace } from '../workspace/open-workspace'
import { lockedItemsKeys, replacePassword, tryEarlierPassword } from './credentials'
import { Form, NewSecretFields, PasswordField, newSecretIn, type Fields } from '../controls/form'
import { Section } from '../controls/modal'

export function Password({ workspace }: { workspace: OpenWorkspace }): VNode {
  async function submit(fields: Fields): Promise<string> {
    return (await replacePassword(workspace, fields('password'), newSecretIn(fields)))
      ? 'The password has been changed.'
      : 'The password has been changed, but the keys have not synced yet. Keep the old password until they have.'
  }

  return (
    <Section title="Change the password">
      <p class="muted">Your other devices will ask for the new one. A lost password cannot be reset.</p>
      <Form verb="Change the password" onSubmit={submit}>
        <PasswordField label="Current password" />
        <NewSecretFields label="New password" />
      </Form>
    </Section>
  )
}

export function EarlierPassword({ workspace }: { workspace: OpenWorkspace }): VNode | null {
  if (lockedItemsKeys(workspace).length === 0) return null
  return (
    <Section title="Notes under an earlier password">
      <p>Some keys are still encrypted under an earlier password, so their notes cannot be read.</p>
      <Form verb="Open them" onSubmit={(fields) => tryEarlierPassword(workspace, fields('password'))}>
        <PasswordField label="Earlier password" />
      </Form>
    </Section>
  )
}
