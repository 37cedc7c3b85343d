// The widest, deepest and longest bodies that a route's declared limits allow, made from its description.
import { randomUUID } from 'node:crypto'
import { SHARE_SIZES } from '@notewarden/protocol'
import type { BodyLimits, Operation } from '../api-description'
import type { Fields } from '../device'
import type { Schema } from '../fuzz/from-schema'
import { aNote } from '../items'
import { aSharedCopy } from '../share-links'

export interface ExtremeBody {
  name: string
  /** From the body of a request that works. */
  make(working: Fields): string
  /** It is just past a limit. */
  isTooMuch?: boolean
}

const LARGEST_ITEM_BYTES = 15_000_000
/** Left for the rest of the body. */
const SPARE = { bytes: 6000, values: 100 }
/** As JSON spells them. The emoji doubles the memory of a text, and the control character grows sixfold on the wire. */
const FILLERS = { letters: 'a', emoji: 'abcdefgh🍋', 'control characters': '\\u0001' }

function textOf(filler: string, bytes: number, maxLength = Infinity): string {
  const length = (JSON.parse(`"${filler}"`) as string).length
  return `"${filler.repeat(Math.floor(Math.min(bytes / Buffer.byteLength(filler), maxLength / length)))}"`
}

function withMembers(object: Fields, members: Record<string, string>): string {
  const kept = Object.entries(object).filter(([key, value]) => !(key in members) && value !== undefined)
  const all = [...kept.map(([key, value]) => [key, JSON.stringify(value)]), ...Object.entries(members)]
  return `{${all.map(([key, json]) => `"${key}":${json}`).join(',')}}`
}

const nested = (depth: number): string => '['.repeat(depth) + ']'.repeat(depth)
const listOf = (count: number, entry: (index: number) => string): string =>
  `[${Array.from({ length: count }, (_, index) => entry(index)).join(',')}]`

/** As many entries as the limits allow. */
function fullList(limits: BodyLimits, entry: (index: number) => string, maxItems = Infinity): string {
  const sample = entry(0)
  const values = 1 + (sample.length > 100_000 ? 20 : sample.split(/[,[{]/).length - 1)
  const bytes = Buffer.byteLength(sample) + 1
  const fitting = Math.min((limits.values - SPARE.values) / values, (limits.bytes - SPARE.bytes) / bytes)
  return listOf(Math.min(Math.floor(fitting), limits.entries, maxItems), entry)
}

function ofAnyRoute(limits: BodyLimits): ExtremeBody[] {
  const unknown = (name: string, json: () => string, isTooMuch = false): ExtremeBody => ({
    name,
    isTooMuch,
    make: (working) => withMembers(working, { unknown: json() }),
  })
  const withNewKeys = (index: number): string =>
    `{${Array.from({ length: limits.keys }, (_, key) => `"${(1e9 + index * limits.keys + key).toString(36)}k":0`).join()}}`
  return [
    unknown('widest unknown list', () => fullList(limits, () => '{}')),
    unknown('most unknown keys', () => fullList(limits, withNewKeys)),
    unknown('deepest unknown lists', () => fullList(limits, () => nested(limits.depth - 2))),
    unknown('longest white space', () => `${' '.repeat(limits.bytes - SPARE.bytes)}0`),
    unknown('too wide', () => listOf(limits.entries + 1, () => '0'), true),
    unknown('too deep', () => nested(limits.depth), true),
    unknown('too long', () => textOf('a', limits.bytes), true),
  ]
}

function anEntry(items: Schema | undefined, known: unknown): unknown {
  if (items?.properties?.content_type) return aNote()
  if (items?.properties?.uuid) return { uuid: randomUUID(), updated_at_timestamp: 1_700_000_000_000_000 }
  return Array.isArray(known) ? known[0] : randomUUID()
}

function ofList(limits: BodyLimits, key: string, { items, maxItems }: Schema): ExtremeBody[] {
  const filled = (name: string, entry: (working: Fields) => string): ExtremeBody => ({
    name: `${key}: ${name}`,
    make: (working) => withMembers(working, { [key]: fullList(limits, () => entry(working), maxItems) }),
  })
  const wide = [
    filled('most valid entries', (working) => JSON.stringify(anEntry(items, working[key]))),
    filled('most empty entries', () => '{}'),
    filled('most invalid entries', () => '0'),
  ]
  const [longest] = ['content', 'uuid'].filter((field) => items?.properties?.[field])
  if (longest === undefined) return wide
  const having = (json: string): string => withMembers(anEntry(items, undefined) as Fields, { [longest]: json })
  const whole = limits.bytes - 2 * SPARE.bytes
  return [
    ...wide,
    filled('deepest entries', () => having(nested(limits.depth - 3))),
    filled('most entries that fill it', () => having(textOf('a', Math.max(whole / limits.entries - 500, 1)))),
    ...(['letters', 'control characters'] as const).map((name) =>
      filled(`longest valid entries of ${name}`, () =>
        having(textOf(FILLERS[name], Math.min(LARGEST_ITEM_BYTES, whole))),
      ),
    ),
    filled('one entry of letters that fills it', () => having(textOf(FILLERS.letters, whole))),
    {
      name: `${key}: most emoji`,
      make: (working) =>
        withMembers(working, { [key]: listOf(2, () => having(textOf(FILLERS.emoji, LARGEST_ITEM_BYTES - 1000))) }),
    },
  ]
}

function ofText(limits: BodyLimits, key: string, { maxLength }: Schema): ExtremeBody[] {
  const holding = (name: string, json: () => string): ExtremeBody => ({
    name: `${key}: ${name}`,
    make: (working) => withMembers(working, { [key]: json() }),
  })
  const bytes = limits.bytes - SPARE.bytes
  const escapes = FILLERS['control characters']
  return [
    holding('longest text', () => textOf('a', bytes)),
    ...(maxLength === undefined ? [] : [holding('longest valid text', () => textOf('a', bytes, maxLength))]),
    ...(maxLength === undefined ? [] : [holding('most escapes', () => textOf(escapes, bytes, maxLength))]),
  ]
}

function ofField(limits: BodyLimits, key: string, schema: Schema): ExtremeBody[] {
  return (schema.anyOf ?? [schema]).flatMap((choice) => {
    if (choice.type === 'array') return ofList(limits, key, choice)
    return choice.type === 'string' ? ofText(limits, key, choice) : []
  })
}

export function extremeBodiesOf(operation: Operation): ExtremeBody[] {
  const limits = operation['x-body-limits']
  if (limits === undefined) return [{ name: 'a body that it does not expect', make: () => textOf('a', 1_000_000) }]
  const schema = operation.requestBody?.content?.['application/json']?.schema as Schema | undefined
  const fields = Object.entries(schema?.properties ?? {})
  const largestCopy: ExtremeBody = {
    name: 'largest copy',
    make: (working) => JSON.stringify({ ...working, ...aSharedCopy(SHARE_SIZES.at(-1)) }),
  }
  return [
    ...ofAnyRoute(limits),
    ...fields.flatMap(([key, field]) => ofField(limits, key, field)),
    ...(schema?.properties?.envelope ? [largestCopy] : []),
  ]
}
