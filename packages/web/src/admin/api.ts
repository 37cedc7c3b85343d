import { createContext } from 'preact'
import { useContext, useEffect, useRef, useState } from 'preact/hooks'

export type Call = <Answer>(method: 'GET' | 'POST' | 'PUT' | 'DELETE', path: string, body?: unknown) => Promise<Answer>

export function createCall(token: string, onRefused?: () => void): Call {
  // From the page's own address, which may lie under a sub-path.
  const base = `${location.origin}${location.pathname.replace(/\/$/, '')}/api`
  return async <Answer>(...[method, path, body]: Parameters<Call>) => {
    const isZip = body instanceof Blob
    const headers = { Authorization: `Bearer ${token}`, 'Content-Type': isZip ? 'application/zip' : 'application/json' }
    const response = await fetch(base + path, { method, headers, body: isZip ? body : JSON.stringify(body) }).catch(
      () => {
        throw new Error('The server cannot be reached.')
      },
    )
    if (response.status === 401) {
      onRefused?.()
      throw new Error('That is not the admin token.')
    }
    if (response.ok) return (response.status === 204 ? undefined : await response.json()) as Answer
    const refusal = (await response.json().catch(() => ({}))) as { error?: { message?: string } }
    throw new Error(refusal.error?.message ?? `The server answered ${response.status}.`)
  }
}

export const Api = createContext<Call>(() => Promise.reject(new Error('Sign in first.')))

export interface Loaded<Data> {
  data?: Data
  error?: string
  reload: () => void
}

/** Keeps the last answer on show while the next one loads. */
export function useLoaded<Data>(path: string, refreshSeconds?: number): Loaded<Data> {
  const call = useContext(Api)
  const [state, setState] = useState<Omit<Loaded<Data>, 'reload'>>({})
  const [round, setRound] = useState(0)
  const reload = (): void => setRound((last) => last + 1)

  useEffect(() => {
    let isWanted = true
    let timer: number | undefined
    void call<Data>('GET', path)
      .then(
        (data) => ({ data }),
        (error: Error) => ({ error: error.message }),
      )
      .then((outcome) => {
        if (!isWanted) return
        setState(outcome)
        if (refreshSeconds !== undefined) timer = setTimeout(reload, refreshSeconds * 1000)
      })
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [call, path, round, refreshSeconds])
  return { ...state, reload }
}

export interface Outcome {
  done?: string
  error?: string
}

/** Runs one action at a time. `work` resolves to the sentence that reports it. */
export function useAction(after?: () => void): [Outcome, (work: (call: Call) => Promise<string>) => void] {
  const call = useContext(Api)
  const [outcome, setOutcome] = useState<Outcome>({})
  const isBusy = useRef(false)

  function act(work: (call: Call) => Promise<string>): void {
    if (isBusy.current) return
    isBusy.current = true
    work(call)
      .then((done) => {
        setOutcome({ done })
        after?.()
      })
      .catch((error: Error) => setOutcome({ error: error.message }))
      .finally(() => (isBusy.current = false))
  }
  return [outcome, act]
}
