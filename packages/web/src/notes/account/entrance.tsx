import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import { ConfirmDialog } from '../../base/confirm-dialog'
import iconUrl from '../../base/icon.svg'
import type { Device } from '../workspace/device'
import type { Profile } from '../workspace/secrets'
import { RegisterForm, SignInForm } from './account-forms'
import { Form, NewSecretFields, PasswordField, newSecretIn } from '../controls/form'

export const NO_PASSCODE = 'anyone who uses this browser profile can read your notes.'

/** The frame of every screen that comes before the notes. */
export function Entrance({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <main class="entrance stack">
      <header>
        <img src={iconUrl} alt="" width="48" height="48" />
        <h1>{title}</h1>
      </header>
      {children}
    </main>
  )
}

const TITLES = { signIn: 'Notewarden', register: 'Your new account', local: 'A notebook in this browser' }
const WAYS = { signIn: 'I have an account', register: 'Create an account', local: 'Use without an account' }

export function Welcome({ device, notice }: { device: Device; notice?: string }): VNode {
  const [way, setWay] = useState<keyof typeof WAYS>('signIn')
  return (
    <Entrance title={TITLES[way]}>
      {notice && (
        <p class="notice warning" role="alert">
          {notice}
        </p>
      )}
      <div class="card stack">
        {way === 'signIn' && <SignInForm device={device} />}
        {way === 'register' && <RegisterForm device={device} />}
        {way === 'local' ? (
          <Form verb="Create the notebook" onSubmit={(fields) => device.beginLocally(newSecretIn(fields))}>
            <NewSecretFields label="Passphrase" />
            <p class="notice warning">
              <strong>A lost passphrase cannot be reset,</strong> and clearing this browser’s data erases the notes. You
              can add them to an account later.
            </p>
          </Form>
        ) : (
          <p class="muted">Until you set a passcode in the settings, {NO_PASSCODE}</p>
        )}
      </div>
      <div class="row ways">
        {(['signIn', 'register', 'local'] as const)
          .filter((other) => other !== way)
          .map((other) => (
            <button key={other} class="as-link" onClick={() => setWay(other)}>
              {WAYS[other]}
            </button>
          ))}
      </div>
      <p class="muted footnote">
        Notes are encrypted before they leave this device. In a Standard Notes app, enter this page’s address as the
        custom sync server.
      </p>
    </Entrance>
  )
}

export function Unlock({ device, profile }: { device: Device; profile: Profile }): VNode {
  const [isAsking, setAsking] = useState(false)
  const label = profile.isLocal ? 'Passphrase' : 'Passcode'
  const question = {
    title: 'Erase the notes in this browser?',
    consequence: profile.isLocal
      ? 'Nothing else opens this notebook, and no server has a copy. Its notes will be lost for good.'
      : 'You can then sign in again with your password. Changes that have not synced will be lost.',
    verb: 'Erase',
    onConfirm: () => void device.erase(profile.id),
  }
  return (
    <Entrance title="Your notes are locked">
      <div class="card">
        <Form verb="Unlock" onSubmit={(fields) => device.unlock(fields('password'))}>
          <PasswordField label={label} isFocused />
        </Form>
      </div>
      <button class="as-link" onClick={() => setAsking(true)}>
        I have forgotten it
      </button>
      {isAsking && <ConfirmDialog question={question} onClose={() => setAsking(false)} />}
    </Entrance>
  )
}
