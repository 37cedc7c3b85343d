import { EXTENSION_KINDS, describeAddition, describeReach, formatSize, isLeftOutOfFolder } from '@notewarden/protocol'
import type { AddedExtension, ExtensionList, HostedExtension } from '@notewarden/protocol'
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { ConfirmDialog, type Question } from '../base/confirm-dialog'
import { FilePicker } from '../base/file-picker'
import { useAction, useLoaded, type Call } from './api'
import { Await, Report, withFields } from './widgets'

async function upload(call: Call, name: string, zip: Blob): Promise<string> {
  return describeAddition(await call<AddedExtension>('POST', `/extensions?name=${encodeURIComponent(name)}`, zip))
}

async function uploadFolder(call: Call, picked: File[]): Promise<string> {
  const [name = ''] = picked[0]?.webkitRelativePath.split('/') ?? []
  const { zipFolder } = await import('./zip-folder')
  const files = picked.map((file) => ({ file, path: file.webkitRelativePath.slice(name.length + 1) }))
  return upload(call, name, await zipFolder(files.filter(({ path }) => !isLeftOutOfFolder(path))))
}

interface CardProps {
  extension: HostedExtension
  onAllowed: () => void
  onRemove: () => void
}

function Card({ extension: { manifest, allowedHosts, bytes }, onAllowed, onRemove }: CardProps): VNode {
  const { identifier, name, version, area, latest_url } = manifest
  const [outcome, act] = useAction(onAllowed)
  const allow = withFields((field) =>
    act(async (call) => {
      const hosts = field('hosts')
        .split(/[\s,]+/)
        .filter(Boolean)
      const changed = await call<HostedExtension>('PUT', `/extensions/${identifier}/allowed-hosts`, { hosts })
      return `It may contact ${describeReach(changed.allowedHosts)}.`
    }),
  )
  return (
    <section class="card stack" aria-label={name}>
      <div class="row spread">
        <div>
          <h2 dir="auto">{name}</h2>
          <p class="muted">
            {EXTENSION_KINDS[area]}, version {version}, {formatSize(bytes)}
          </p>
        </div>
        <button class="danger" onClick={onRemove}>
          Remove
        </button>
      </div>
      <label>
        The address to paste into an app
        <input readOnly value={latest_url} onFocus={({ currentTarget }) => currentTarget.select()} />
      </label>
      {area !== 'themes' && (
        <form class="row" onSubmit={allow}>
          <label class="grow">
            Hosts that it may contact, and so send notes to (* for any)
            <input
              name="hosts"
              defaultValue={allowedHosts.join(' ')}
              placeholder="None"
              autocapitalize="none"
              autocomplete="off"
            />
          </label>
          <button>Save</button>
        </form>
      )}
      <Report outcome={outcome} />
    </section>
  )
}

export function Extensions(): VNode {
  const list = useLoaded<ExtensionList>('/extensions')
  const [outcome, act] = useAction(list.reload)
  const [isAdding, setAdding] = useState(false)
  const [question, setQuestion] = useState<Question>()
  const zipPicker = useRef<HTMLInputElement>(null)
  const folderPicker = useRef<HTMLInputElement>(null)

  function add(work: (call: Call) => Promise<string>): void {
    act((call) => {
      setAdding(true)
      return work(call).finally(() => setAdding(false))
    })
  }

  async function uploadEach(call: Call, zips: File[]): Promise<string> {
    const reports: string[] = []
    for (const zip of zips) {
      const refuse = ({ message }: Error): never => {
        list.reload()
        throw new Error([...reports, `${zip.name}: ${message}`].join(' '))
      }
      reports.push(await upload(call, zip.name, zip).catch(refuse))
    }
    return reports.join(' ')
  }

  function askToRemove({ manifest: { identifier, name } }: HostedExtension): void {
    setQuestion({
      title: `Remove ${name}?`,
      consequence: 'The apps can no longer load it from here. The notes that were written with it stay.',
      verb: 'Remove',
      onConfirm: () => act((call) => call('DELETE', `/extensions/${identifier}`).then(() => `${name} is removed.`)),
    })
  }

  return (
    <>
      <h1>Extensions</h1>
      <section class="card stack">
        <p>
          Editors and themes that the apps can install from this server. Anyone can fetch their files. An editor reads
          the notes that are opened with it, so add only what you trust.
        </p>
        <div class="row">
          <button class="primary" disabled={isAdding} onClick={() => zipPicker.current?.click()}>
            Add a zip
          </button>
          <button disabled={isAdding} onClick={() => folderPicker.current?.click()}>
            Add a folder
          </button>
        </div>
        <FilePicker input={zipPicker} onPick={(zips) => add((call) => uploadEach(call, zips))} />
        <FilePicker input={folderPicker} isFolder onPick={(files) => add((call) => uploadFolder(call, files))} />
        <Report outcome={isAdding ? { done: 'Checking and storing its files…' } : outcome} />
      </section>
      <Await of={list}>
        {({ extensions }) => (
          <>
            {extensions.length === 0 && <p class="card muted">This server hosts none yet.</p>}
            {extensions.map((extension) => (
              <Card
                key={extension.manifest.identifier}
                extension={extension}
                onAllowed={list.reload}
                onRemove={() => askToRemove(extension)}
              />
            ))}
          </>
        )}
      </Await>
      {question && <ConfirmDialog question={question} onClose={() => setQuestion(undefined)} />}
    </>
  )
}
