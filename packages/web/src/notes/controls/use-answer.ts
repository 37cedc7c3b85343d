import { useEffect, useState } from 'preact/hooks'
import { explain } from '../../base/explain'

interface Asked<Answer> {
  answer?: Answer
  problem?: string
  /** Runs `change`, and then asks again. */
  after: (change?: () => Promise<unknown>) => Promise<void>
}

/** Asks the server once, when the component appears. */
export function useAnswer<Answer>(ask: () => Promise<Answer>): Asked<Answer> {
  const [state, setState] = useState<Omit<Asked<Answer>, 'after'>>({})
  async function after(change?: () => Promise<unknown>): Promise<void> {
    try {
      await change?.()
      setState({ answer: await ask() })
    } catch (error) {
      setState(({ answer }) => ({ answer, problem: explain(error) }))
    }
  }
  useEffect(() => void after(), [])
  return { ...state, after }
}
