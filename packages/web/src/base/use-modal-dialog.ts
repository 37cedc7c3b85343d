import type { RefObject } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'

interface ModalDialog {
  /** For the `dialog` element. */
  attributes: { ref: RefObject<HTMLDialogElement | null>; 'aria-labelledby': string }
  headingId: string
  close: () => void
}

/** Opens a native dialog, which holds the focus, closes on Escape and gives the focus back. */
export function useModalDialog(): ModalDialog {
  const ref = useRef<HTMLDialogElement>(null)
  const headingId = useId()
  useLayoutEffect(() => ref.current?.showModal(), [])
  return { attributes: { ref, 'aria-labelledby': headingId }, headingId, close: () => ref.current?.close() }
}
