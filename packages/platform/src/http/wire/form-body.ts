// The first server was written in Rails, so scripts spell nested fields its way: items[][uuid] or items[0][uuid].
import type { IncomingMessage } from 'node:http'
import { BadRequest } from './errors'

export const MAX_FORM_BYTES = 4 * 1024 * 1024
const MAX_FORM_FIELDS = 10_000

/** A name, then perhaps a list's index, then perhaps a field of that entry. */
const FIELD_NAME = /^([^[\]]+)(?:\[(\d*)\](?:\[([^[\]]+)\])?)?$/
// A form has only text, and the documented routes have these others.
const FLAGS = ['ephemeral', 'compute_integrity', 'deleted']
const NUMBERS = ['limit', 'pw_cost', 'pw_key_size', 'created_at_timestamp', 'updated_at_timestamp']

type Fields = Map<string, unknown>

export function saysItIsForm({ headers }: IncomingMessage): boolean {
  return /^application\/x-www-form-urlencoded\b/i.test(headers['content-type'] ?? '')
}

/** curl calls every body a form, JSON too. */
export function looksLikeForm(text: string): boolean {
  return /^&*[\w.-][^\s=&"{]{0,200}=/.test(text)
}

function decode(encoded: string): string {
  try {
    return decodeURIComponent(encoded.replaceAll('+', ' '))
  } catch {
    throw new BadRequest('The form is not correctly percent-encoded UTF-8.')
  }
}

function toValue(name: string, text: string): unknown {
  if (!FLAGS.includes(name) && !NUMBERS.includes(name)) return text
  if (text === '') return undefined
  if (NUMBERS.includes(name)) return /^-?\d+$/.test(text) ? Number(text) : text
  if (/^(true|1|on)$/i.test(text)) return true
  return /^(false|0|off)$/i.test(text) ? false : text
}

/** The entries of one list, by their index. */
class FormList {
  private readonly entries = new Map<string, Fields>()
  private last: Fields | undefined

  /** Without an index, a field that the last entry has already begins the next one. */
  set(index: string, field: string, text: string): void {
    const open = this.last?.has(field) ? undefined : this.last
    const entry = (index === '' ? open : this.entries.get(index)) ?? new Map<string, unknown>()
    if (entry.size === 0) this.entries.set(index || `added ${this.entries.size}`, entry)
    this.last = entry.set(field, toValue(field, text))
  }

  toArray(): object[] {
    return [...this.entries.values()].map((entry) => Object.fromEntries(entry))
  }
}

/** `items` may hold JSON, which is left as text. */
export function parseForm(text: string): Record<string, unknown> {
  const pairs = text.trimEnd().split('&', MAX_FORM_FIELDS + 1)
  if (pairs.length > MAX_FORM_FIELDS) {
    throw new BadRequest(`The form has more than ${MAX_FORM_FIELDS} fields. Send JSON.`)
  }
  const fields: Fields = new Map()
  const lists = new Map<string, FormList>()
  for (const pair of pairs.filter(Boolean)) {
    const [, encodedName = '', encodedValue = ''] = /^([^=]*)=?(.*)$/s.exec(pair) ?? []
    const [, name, index, field] = FIELD_NAME.exec(decode(encodedName)) ?? []
    if (name === undefined) throw new BadRequest('A field of the form is nested otherwise than items[0][uuid].')
    if (index === undefined) fields.set(name, toValue(name, decode(encodedValue)))
    else {
      const list = lists.get(name) ?? new FormList()
      lists.set(name, list)
      // items[]= is how Rails spells an empty list.
      if (field !== undefined) list.set(index, field, decode(encodedValue))
      else if (encodedValue !== '') throw new BadRequest('An entry of a list needs fields, as in items[0][uuid].')
    }
  }
  for (const [name, list] of lists) fields.set(name, list.toArray())
  return Object.fromEntries(fields)
}
