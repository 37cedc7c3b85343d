import { ApiError, type Api } from '@notewarden/client'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { OpenWorkspace } from '../workspace/open-workspace'
import { passwordProof } from './credentials'
import { Field, Form, PasswordField, Problem, type Fields } from '../controls/form'
import { Section } from '../controls/modal'
import { QrCode } from './qr-code'
import { useAnswer } from '../controls/use-answer'

type Step =
  { name: 'idle' | 'turn-off' | 'ask-codes' } | { name: 'enrol'; secret: string } | { name: 'codes'; codes: string }

/** The server answers 400 for a setting that is not set. */
function ifUnset(error: unknown): undefined {
  if (error instanceof ApiError && error.status === 400) return undefined
  throw error
}

export function TwoFactor({ workspace, api }: { workspace: OpenWorkspace; api: Api }): VNode {
  const user = `/v1/users/${workspace.account?.uuid}`
  const asked = useAnswer(
    async () => (await api.call('GET', `${user}/settings/MFA_SECRET`).catch(ifUnset)) !== undefined,
  )
  const [step, setStep] = useState<Step>({ name: 'idle' })

  async function begin(): Promise<void> {
    setStep({ name: 'enrol', secret: (await api.call<{ secret: string }>('GET', `${user}/mfa-secret`)).secret })
  }

  async function showCodes(proof: Record<string, string>): Promise<void> {
    const stored = await api
      .call<{ setting?: { value: string } }>('GET', `${user}/settings/RECOVERY_CODES`, undefined, proof)
      .catch(ifUnset)
    const codes =
      stored?.setting?.value ??
      (await api.call<{ recoveryCodes: string }>('POST', '/v1/recovery/codes', {}, proof)).recoveryCodes
    setStep({ name: 'codes', codes })
  }

  async function turnOn(secret: string, fields: Fields): Promise<void> {
    const proof = await passwordProof(workspace, fields('password'))
    const totpToken = fields('code').replace(/\s/g, '')
    await api.call('PUT', `${user}/settings`, { name: 'MFA_SECRET', value: secret, totpToken })
    await asked.after(() => showCodes(proof))
  }

  async function turnOff(fields: Fields): Promise<void> {
    await api.call(
      'DELETE',
      `${user}/settings/MFA_SECRET`,
      undefined,
      await passwordProof(workspace, fields('password')),
    )
    await asked.after()
    setStep({ name: 'idle' })
  }

  return (
    <Section title="Two-factor sign-in">
      <Problem text={asked.problem} />
      {asked.answer !== undefined && (
        <p>
          {asked.answer
            ? 'It is on: signing in also takes a code from your authenticator app.'
            : 'It is off: the password alone signs in.'}
        </p>
      )}
      {step.name === 'enrol' && (
        <Form verb="Confirm" onSubmit={(fields) => turnOn(step.secret, fields)}>
          <p>Scan this with an authenticator app, or type the secret into it.</p>
          <QrCode
            label="QR code of the secret"
            text={`otpauth://totp/Notewarden:${encodeURIComponent(workspace.email ?? '')}?secret=${step.secret}&issuer=Notewarden`}
          />
          <output class="secret" aria-label="Secret">
            {step.secret}
          </output>
          <Field label="Code from your authenticator app" name="code" autocomplete="one-time-code" />
          <PasswordField label="Password" />
        </Form>
      )}
      {step.name === 'turn-off' && (
        <Form verb="Turn off" onSubmit={turnOff}>
          <PasswordField label="Password" isFocused />
        </Form>
      )}
      {step.name === 'ask-codes' && (
        <Form verb="Show" onSubmit={async (fields) => showCodes(await passwordProof(workspace, fields('password')))}>
          <PasswordField label="Password" isFocused />
        </Form>
      )}
      {step.name === 'codes' && (
        <>
          <p>
            Keep this recovery code outside your notes. With your password, it signs in if you lose the authenticator.
          </p>
          <output class="secret" aria-label="Recovery code">
            {step.codes}
          </output>
        </>
      )}
      <div class="row">
        {step.name !== 'idle' && (
          <button onClick={() => setStep({ name: 'idle' })}>{step.name === 'codes' ? 'Done' : 'Cancel'}</button>
        )}
        {step.name === 'idle' && asked.answer === false && (
          <button onClick={() => void asked.after(begin)}>Turn on</button>
        )}
        {step.name === 'idle' && asked.answer === true && (
          <>
            <button onClick={() => setStep({ name: 'ask-codes' })}>Show the recovery code</button>
            <button onClick={() => setStep({ name: 'turn-off' })}>Turn off</button>
          </>
        )}
      </div>
    </Section>
  )
}
