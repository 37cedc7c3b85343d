import type { Notebook, PlainItem } from '@notewarden/client'
import type { HostedExtension, Manifest } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { t } from '../../text/translate'
import { useAppearance } from '../appearance/appearance'
import { Action } from '../controls/action'
import { Problem } from '../controls/form'
import { Section } from '../controls/modal'
import { useAnswer } from '../controls/use-answer'
import { useRenderOn } from '../controls/use-render-on'
import { identifierOf, isGranted, ownComponents } from '../library/components'
import { isInstalledFrom, listHosted } from './hosted'
import { describeAccess } from './hosted-editor'
import { installedContent, withGrant } from './installing'
import { fetchTheme } from './read-theme'

function itemsFor(notebook: Notebook, { content_type, identifier }: Manifest): PlainItem[] {
  return ownComponents(notebook.list(content_type)).filter((item) => identifierOf(item) === identifier)
}

/** An account has one item for an identifier. One from another address moves here, and loses its grant. */
async function install(notebook: Notebook, manifest: Manifest): Promise<void> {
  await notebook.loaded
  const [earlier] = itemsFor(notebook, manifest)
  if (earlier === undefined) await notebook.create(manifest.content_type, installedContent(manifest))
  else {
    await notebook.update(earlier.uuid, (content) => ({ ...withGrant(content, false), ...installedContent(manifest) }))
  }
}

function Card({ extension, notebook }: { extension: HostedExtension; notebook: Notebook }): VNode {
  const appearance = useAppearance()
  const { manifest } = extension
  const { identifier, name, version, description, area } = manifest
  const items = itemsFor(notebook, manifest)
  const item = items.find((each) => isInstalledFrom(each, manifest))
  const isInUse = appearance.looks.hostedTheme?.identifier === identifier
  const mayChange = !notebook.isReadOnly

  async function use(): Promise<void> {
    appearance.change({ hostedTheme: isInUse ? null : await fetchTheme(manifest) })
  }

  async function uninstall(): Promise<void> {
    await notebook.removeAll(items.map(({ uuid }) => uuid))
    if (isInUse) appearance.change({ hostedTheme: null })
  }

  return (
    <li class="card stack" aria-label={name}>
      <p>
        <strong dir="auto">{name}</strong> <span class="muted">{version}</span>
      </p>
      {description && <p dir="auto">{description}</p>}
      {area === 'editor-editor' && <p class="muted">{describeAccess(extension)}</p>}
      {area === 'editor-stack' && <p class="muted">{t('This is a panel, which only the official apps show.')}</p>}
      <div class="row">
        {!item && mayChange && <Action verb={t('Install')} run={() => install(notebook, manifest)} />}
        {(item || isInUse) && area === 'themes' && (
          <Action verb={isInUse ? t('Stop using it') : t('Use on this device')} run={use} />
        )}
        {item && mayChange && isGranted(item) && (
          <Action
            verb={t('Withdraw its access')}
            run={() => notebook.mark([item.uuid], (content) => withGrant(content, false))}
          />
        )}
        {item && mayChange && <Action verb={t('Uninstall')} run={uninstall} />}
      </div>
    </li>
  )
}

export function ExtensionSettings({ notebook }: { notebook: Notebook }): VNode {
  const { answer, problem } = useAnswer(listHosted)
  useRenderOn(notebook)
  const listOf = (areIncluded: (extension: HostedExtension) => boolean): VNode => {
    const included = answer?.filter(areIncluded)
    if (included?.length === 0) return <p class="muted">{t('This server hosts none. Its operator can add some.')}</p>
    return (
      <ul class="stack extension-list">
        {included?.map((extension) => (
          <Card key={extension.manifest.identifier} {...{ extension, notebook }} />
        ))}
      </ul>
    )
  }
  return (
    <>
      <Section title={t('Editors')}>
        <Problem text={problem} />
        <p>{t('Install one, and choose “Open with” in a note’s menu. It is installed in the official apps too.')}</p>
        {listOf(({ manifest }) => manifest.area !== 'themes')}
      </Section>
      <Section title={t('Themes')}>{listOf(({ manifest }) => manifest.area === 'themes')}</Section>
    </>
  )
}
