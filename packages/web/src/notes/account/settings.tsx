import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { message, rich, t } from '../../text/translate'
import { AppearanceSettings } from '../appearance/appearance-settings'
import { RegisterForm, SignInForm } from './account-forms'
import { useHasBlogs } from '../blog'
import { fetched } from '../controls/fetched'
import { Panel, Section } from '../controls/modal'
import { EarlierPassword } from './password'
import { Offline, Passcode, SignOut, type SettingsProps } from './this-browser'
import { Backup, ImportAndExport } from './your-notes'

const ServerSettings = fetched(async () => (await import('./server-settings')).ServerSettings)
const PAGES = [
  message('General'),
  message('Security'),
  message('Sessions'),
  message('Shared links'),
  message('Extensions'),
  message('Blog'),
] as const

function Join(props: SettingsProps): VNode {
  const [way, setWay] = useState<'register' | 'sign-in'>()
  return (
    <Section title={t('Account')}>
      <p>
        {t(
          'These notes exist only in this browser. Add them to an account to sync them. Your passphrase then stays as this browser’s passcode.',
        )}
      </p>
      {way === 'register' && <RegisterForm {...props} />}
      {way === 'sign-in' && <SignInForm {...props} />}
      <div class="row">
        {way !== 'register' && <button onClick={() => setWay('register')}>{t('Create an account')}</button>}
        {way !== 'sign-in' && <button onClick={() => setWay('sign-in')}>{t('I have an account')}</button>}
      </div>
    </Section>
  )
}

function General({ onImport, ...props }: SettingsProps & { onImport: () => void }): VNode {
  const { workspace } = props
  return (
    <>
      {workspace.account ? (
        <Section title={t('Account')}>
          <div class="row spread">
            <p>{rich('Signed in as {email}', { email: <strong>{workspace.email}</strong> })}</p>
            <SignOut {...props} />
          </div>
        </Section>
      ) : (
        <Join {...props} />
      )}
      <EarlierPassword workspace={workspace} />
      <AppearanceSettings />
      <Passcode {...props} />
      <ImportAndExport workspace={workspace} onImport={onImport} />
      <Backup workspace={workspace} />
      <Offline />
      {!workspace.account && (
        <Section title={t('Start over')}>
          <SignOut {...props} />
        </Section>
      )}
    </>
  )
}

export function Settings({
  onClose,
  onImport,
  ...props
}: SettingsProps & Record<'onClose' | 'onImport', () => void>): VNode {
  const [page, setPage] = useState<(typeof PAGES)[number]>('General')
  const { workspace } = props
  const { api } = workspace
  const hasBlogs = useHasBlogs(workspace)
  return (
    <Panel title={t('Settings')} onClose={onClose}>
      {api && (
        <nav aria-label={t('Pages of the settings')}>
          {PAGES.filter((name) => name !== 'Blog' || hasBlogs).map((name) => (
            <button key={name} aria-current={name === page ? 'page' : undefined} onClick={() => setPage(name)}>
              {t(name)}
            </button>
          ))}
        </nav>
      )}
      {page === 'General' && <General {...props} onImport={onImport} />}
      {page !== 'General' && api && <ServerSettings {...{ page, workspace, api }} />}
    </Panel>
  )
}
