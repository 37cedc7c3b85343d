import type { ShareLink } from '@notewarden/client'
import type { VNode } from 'preact'
import { useRef, useState } from 'preact/hooks'
import { Time } from '../../base/time'
import { useProtection } from '../protection/protection'

interface LinkCardProps {
  link: ShareLink
  title?: string
  /** The address opens a protected note, and the password has not been given. */
  isConcealed: boolean
  onResume: () => void
  onRevoke: () => void
}

export function LinkCard({
  link: { address, envelope, ...link },
  title,
  isConcealed,
  onResume,
  onRevoke,
}: LinkCardProps): VNode {
  const protection = useProtection()
  const field = useRef<HTMLInputElement>(null)
  const [hint, setHint] = useState('')
  const [isAsking, setAsking] = useState(false)

  async function copy(): Promise<void> {
    field.current?.select()
    try {
      await navigator.clipboard.writeText(address ?? '')
      setHint('Copied.')
    } catch {
      // Plain HTTP has only the older way.
      setHint(document.execCommand('copy') ? 'Copied.' : 'The link is selected. Copy it from there.')
    }
  }

  return (
    <li class="card stack share-link">
      {title !== undefined && <strong>{title}</strong>}
      {address === undefined && <p>This browser lacks the key to this link. You can still revoke it.</p>}
      {address !== undefined && !isConcealed && (
        <input ref={field} aria-label="Link" readOnly value={address} onFocus={() => field.current?.select()} />
      )}
      {envelope?.problem && <p class="notice warning">The link shows nothing for now. {envelope.problem}</p>}
      <p class="muted">
        Made <Time at={link.created_at} />.{' '}
        {link.expires_at ? (
          <>
            Ends <Time at={link.expires_at} />.
          </>
        ) : (
          'Lasts until it is revoked.'
        )}
        {envelope?.passphraseKey && ' Needs its passphrase.'}
      </p>
      <div class="row">
        {isConcealed && <button onClick={() => void protection.confirm()}>Show the link</button>}
        {envelope?.isStopped && !isConcealed && <button onClick={onResume}>Resume sharing</button>}
        {(isAsking || (address !== undefined && !isConcealed)) && (
          <button onClick={() => (isAsking ? setAsking(false) : void copy())}>
            {isAsking ? 'Keep it' : 'Copy link'}
          </button>
        )}
        <button class="danger" onClick={() => (isAsking ? onRevoke() : setAsking(true))}>
          {isAsking ? 'Revoke for good' : 'Revoke'}
        </button>
        <span class="muted" role="status">
          {hint}
        </span>
      </div>
    </li>
  )
}
