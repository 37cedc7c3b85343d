import type { VNode } from 'preact'
import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import { Account } from './account'
import { Accounts } from './accounts'
import { Api, createCall } from './api'
import { Backups } from './backups'
import { Events } from './events'
import { Extensions } from './extensions'
import { Invitations } from './invitations'
import { Overview } from './overview'
import { SignIn } from './sign-in'

const TOKEN_KEY = 'notewarden-admin-token'

const OVERVIEW = { id: 'overview', title: 'Overview', View: Overview }
const SECTIONS = [
  OVERVIEW,
  { id: 'accounts', title: 'Accounts', View: Accounts },
  { id: 'invitations', title: 'Invitations', View: Invitations },
  { id: 'extensions', title: 'Extensions', View: Extensions },
  { id: 'backups', title: 'Backups', View: Backups },
  { id: 'events', title: 'Events', View: Events },
]

function Shell({ onLeave }: { onLeave: () => void }): VNode {
  const [place, setPlace] = useState(location.hash)
  const main = useRef<HTMLElement>(null)
  useEffect(() => {
    function follow(): void {
      setPlace(location.hash)
      main.current?.focus({ preventScroll: true })
      scrollTo(0, 0)
    }
    setPlace(location.hash)
    addEventListener('hashchange', follow)
    return () => removeEventListener('hashchange', follow)
  }, [])

  const section = SECTIONS.find(({ id }) => place.startsWith(`#/${id}`)) ?? OVERVIEW
  const accountUuid = /^#\/accounts\/([\w-]+)$/.exec(place)?.[1]
  return (
    <>
      <header>
        <div class="bar">
          <span class="brand">Notewarden</span>
          <nav aria-label="Sections">
            {SECTIONS.map(({ id, title }) => (
              <a key={id} href={`#/${id}`} aria-current={id === section.id ? 'page' : undefined}>
                {title}
              </a>
            ))}
          </nav>
          <button onClick={onLeave}>Lock</button>
        </div>
      </header>
      <main class="stack" ref={main} tabIndex={-1}>
        {accountUuid === undefined ? <section.View /> : <Account key={accountUuid} uuid={accountUuid} />}
      </main>
    </>
  )
}

export function App(): VNode {
  const [token, setToken] = useState(() => sessionStorage.getItem(TOKEN_KEY))

  function keep(next: string | null): void {
    if (next === null) sessionStorage.removeItem(TOKEN_KEY)
    else sessionStorage.setItem(TOKEN_KEY, next)
    setToken(next)
  }

  const call = useMemo(() => createCall(token ?? '', () => keep(null)), [token])
  if (token === null) return <SignIn onToken={keep} />
  return (
    <Api.Provider value={call}>
      <Shell onLeave={() => keep(null)} />
    </Api.Provider>
  )
}
