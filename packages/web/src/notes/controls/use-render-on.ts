import { useLayoutEffect, useReducer } from 'preact/hooks'

/** Renders the component again at each change. Returns a number that differs each time. */
export function useRenderOn(source: { onChange(listener: () => void): () => void }): number {
  const [count, render] = useReducer<number, void>((before) => before + 1, 0)
  // Not useEffect, which runs a frame later and would miss a change in between.
  useLayoutEffect(() => source.onChange(() => render()), [source])
  return count
}
