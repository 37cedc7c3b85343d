import type { ComponentChildren, VNode } from 'preact'
import type { Loaded, Outcome } from './api'

export function Problem({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="notice bad" role="alert">
      {children}
    </p>
  )
}

export function Report({ outcome: { done, error } }: { outcome: Outcome }): VNode {
  if (error !== undefined) return <Problem>{error}</Problem>
  return (
    <p class="notice good report" role="status">
      {done}
    </p>
  )
}

export function Await<Data>({ of, children }: { of: Loaded<Data>; children: (data: Data) => VNode }): VNode {
  if (of.data !== undefined) return children(of.data)
  return of.error === undefined ? <p class="muted">Loading…</p> : <Problem>{of.error}</Problem>
}

export function Figures({ figures }: { figures: Record<string, ComponentChildren> }): VNode {
  return (
    <dl class="figures">
      {Object.entries(figures).map(([label, value]) => (
        <div class="card" key={label}>
          <dt class="muted">{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  )
}

interface TableProps<Row> {
  rows: readonly Row[]
  keyOf: (row: Row) => string
  columns: Record<string, (row: Row) => ComponentChildren>
  empty: string
}

/** On a phone each row becomes a block, whose cells show their labels. */
export function Table<Row>({ rows, keyOf, columns, empty }: TableProps<Row>): VNode {
  if (rows.length === 0) return <p class="card muted">{empty}</p>
  return (
    <div class="card table">
      <table>
        <thead>
          <tr>
            {Object.keys(columns).map((label) => (
              <th scope="col" key={label}>
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {Object.entries(columns).map(([label, cell]) => (
                <td data-label={label} key={label}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}

/** A submit handler that is given the form's fields. */
export function withFields(
  handle: (field: (name: string) => string, form: HTMLFormElement) => void,
): (event: Event) => void {
  return (event) => {
    event.preventDefault()
    const form = event.currentTarget as HTMLFormElement
    handle((name) => (form.elements.namedItem(name) as HTMLInputElement).value.trim(), form)
  }
}
