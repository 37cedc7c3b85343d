import { FOLLOWABLE } from '@notewarden/client'
import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { t } from '../../../text/translate'
import { Modal } from '../../controls/modal'

interface Props {
  address: string
  /** An empty one takes the link away. */
  onAddress: (address: string) => void
  onClose: () => void
}

export function LinkDialog({ address, onAddress, onClose }: Props): VNode {
  const [typed, setTyped] = useState(address)
  const trimmed = typed.trim()
  const whole = trimmed === '' || FOLLOWABLE.test(trimmed) ? trimmed : `https://${trimmed}`
  // After the dialog has closed, when the text can have the focus again.
  const submit = (): void => void setTimeout(() => onAddress(whole))
  return (
    <Modal title={t('Link to a page')} onClose={onClose}>
      <form method="dialog" class="stack" onSubmit={submit}>
        <label>
          {t('Address')}
          <input
            autofocus
            autocomplete="off"
            inputMode="url"
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        </label>
        <div class="row spread">
          <button class="primary" disabled={whole === '' && address === ''}>
            {whole === '' && address !== '' ? t('Remove the link') : t('Set the link')}
          </button>
          {FOLLOWABLE.test(address) && (
            <a href={address} target="_blank" rel="noopener noreferrer">
              {t('Open the page')}
            </a>
          )}
        </div>
      </form>
    </Modal>
  )
}
