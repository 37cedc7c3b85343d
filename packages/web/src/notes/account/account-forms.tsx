import { ApiError, WeakKeysError, register, signIn } from '@notewarden/client'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { derive } from '../workspace/derive'
import type { Device } from '../workspace/device'
import type { OpenWorkspace } from '../workspace/open-workspace'
import { enterAccount } from './credentials'
import { Field, Form, NewSecretFields, PasswordField, newSecretIn, type Fields } from '../controls/form'

const SECURITY_KEY =
  'This account is protected by a security key, which this app cannot use. Sign in with an official app, or use your recovery code here.'

interface Props {
  device: Device
  /** The notes that this browser holds already. */
  workspace?: OpenWorkspace
}

export function SignInForm({ device, workspace }: Props): VNode {
  const [factor, setFactor] = useState<'none' | 'code' | 'key' | 'recovery'>('none')
  const [warnedAbout, setWarnedAbout] = useState<string>()

  async function submit(fields: Fields): Promise<void> {
    const typed = {
      email: fields('email'),
      password: fields('password'),
      totpCode: fields('code').replace(/\s/g, '') || undefined,
      recoveryCodes: fields('recovery').trim() || undefined,
    }
    const acceptWeakKeys = warnedAbout === typed.email
    try {
      await enterAccount(device, workspace, (api, seen) => {
        const isSameName = seen?.identifier.toLowerCase() === typed.email.trim().toLowerCase()
        return signIn(api, { ...typed, derive, lastSeen: isSameName ? seen : undefined, acceptWeakKeys })
      })
    } catch (error) {
      if (error instanceof WeakKeysError) {
        setWarnedAbout(typed.email)
        throw new Error(`${error.message} To go on, press Sign in again.`, { cause: error })
      }
      const tag = error instanceof ApiError ? error.tag : undefined
      if (tag === 'mfa-required') {
        setFactor('code')
        return
      }
      if (tag !== 'u2f-required') throw error
      setFactor('key')
      throw new Error(SECURITY_KEY, { cause: error })
    }
  }

  return (
    <Form verb="Sign in" onSubmit={submit}>
      <Field label="Email" name="email" autocomplete="username" initial={workspace?.email} />
      <PasswordField label="Password" />
      {factor === 'code' && (
        <Field label="Code from your authenticator app" name="code" autocomplete="one-time-code" isFocused />
      )}
      {factor === 'recovery' && (
        <>
          <Field label="Recovery code" name="recovery" autocomplete="off" isFocused />
          <p class="muted">This turns two-factor sign-in off, and removes every security key.</p>
        </>
      )}
      {factor !== 'none' && (
        <button type="button" class="as-link" onClick={() => setFactor(factor === 'recovery' ? 'none' : 'recovery')}>
          {factor === 'recovery' ? 'Do without the recovery code' : 'Use the recovery code'}
        </button>
      )}
    </Form>
  )
}

export function RegisterForm({ device, workspace }: Props): VNode {
  async function submit(fields: Fields): Promise<void> {
    const credentials = { email: fields('email'), password: newSecretIn(fields), derive }
    await enterAccount(device, workspace, (api) => register(api, credentials))
  }

  return (
    <Form verb="Register" onSubmit={submit}>
      <Field label="Email" name="email" autocomplete="username" isFocused />
      <NewSecretFields label="Password" />
      <p class="notice warning">
        <strong>A lost password cannot be reset.</strong> It is the key to your notes, and nobody else has it, not even
        whoever runs this server.
      </p>
    </Form>
  )
}
