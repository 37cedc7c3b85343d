// Every route's input comes through here: its size and shape are limited first, and it is validated after.
import type { IncomingMessage } from 'node:http'
import { z } from 'zod'
import { letOthersIn } from '../slices'
import type { RequestReservation } from './large/request-budget'
import { takesForms, type Route } from './route'
import { BadRequest } from './wire/errors'
import { saysItIsForm } from './wire/form-body'
import { SMALL_SHAPE } from './wire/json-shape'
import { parseBytes, parseStored, type BodyRules } from './wire/parse-body'
import { SMALL_BODY_BYTES, checkHeaders, limitedBodyOf, mayBeLarge, readBytes } from './wire/read-body'

/** More than a small body's list can have, so that a schema's own lower limit shows in the first slice. */
const ENTRIES_PER_VALIDATION = SMALL_SHAPE.entries + 1

const knownKeys = new WeakMap<z.ZodType, Set<string>>()

function keysNamedBy(schema: z.ZodType): ReadonlySet<string> {
  const known = knownKeys.get(schema)
  if (known !== undefined) return known
  const keys = new Set<string>()
  z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override: ({ jsonSchema }) => Object.keys(jsonSchema.properties ?? {}).forEach((key) => keys.add(key)),
  })
  knownKeys.set(schema, keys)
  return keys
}

/** `offset` is the place of a slice in its list. */
export function validate(route: Route, source: string, schema: z.ZodType, input: unknown, offset = 0): unknown {
  const parsed = schema.safeParse(input)
  if (parsed.success) return parsed.data
  const [issue] = parsed.error.issues
  const path = issue?.path.map((step, depth) => (depth === 1 && typeof step === 'number' ? step + offset : step))
  const message = `${path?.join('.').slice(0, 100) || `The ${source}`}: ${issue?.message.slice(0, 300)}.`
  throw route.refuseInput?.(message) ?? new BadRequest(message)
}

function isLongList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length > ENTRIES_PER_VALIDATION
}

/** A long list goes slice by slice, and the first slice with a fault is the last. */
async function validateBody(route: Route, schema: z.ZodType, body: unknown): Promise<unknown> {
  const fields = typeof body === 'object' && body !== null && !Array.isArray(body) ? Object.entries(body) : []
  const longLists = fields.filter((field): field is [string, unknown[]] => isLongList(field[1]))
  if (longLists.length === 0) return validate(route, 'body', schema, body)

  const rest = Object.fromEntries(fields.map(([key, value]) => [key, isLongList(value) ? [] : value]))
  const valid = validate(route, 'body', schema, rest) as Record<string, unknown[] | undefined>
  for (const [key, list] of longLists.filter(([key]) => Object.hasOwn(valid, key))) {
    // Taken out of the list, so that an entry and its validated copy are not both kept.
    for (let offset = 0; list.length > 0; offset += ENTRIES_PER_VALIDATION) {
      await letOthersIn()
      const slice = { ...rest, [key]: list.splice(0, ENTRIES_PER_VALIDATION) }
      valid[key]?.push(...((validate(route, 'body', schema, slice, offset) as typeof valid)[key] ?? []))
    }
  }
  return valid
}

/** A body costs little until all of it has arrived, and only then does its request wait for a turn. */
async function receiveAndParse(
  { maxBodyBytes }: Route,
  request: IncomingMessage,
  reservation: RequestReservation,
  rules: BodyRules,
): Promise<unknown> {
  checkHeaders(request, maxBodyBytes ?? SMALL_BODY_BYTES)
  if (maxBodyBytes === undefined || !mayBeLarge(request)) {
    const bytes = await readBytes(request, maxBodyBytes ?? SMALL_BODY_BYTES)
    await reservation.beginWork()
    return parseBytes(bytes, rules)
  }
  const spool = await reservation.receive(limitedBodyOf(request, maxBodyBytes))
  try {
    await reservation.beginWork()
    return await parseStored(spool, rules)
  } finally {
    await spool.discard()
  }
}

export async function readBody(
  route: Route,
  schema: z.ZodType,
  request: IncomingMessage,
  reservation: RequestReservation,
): Promise<unknown> {
  const rules: BodyRules = {
    shape: route.maxShape ?? SMALL_SHAPE,
    mayBeForm: takesForms(route) && saysItIsForm(request),
    knownKeys: () => keysNamedBy(schema),
    claim: (bytes) => reservation.claim(bytes),
    countGarbage: (bytes) => reservation.processBudget.countGarbage(bytes),
  }
  return validateBody(route, schema, await receiveAndParse(route, request, reservation, rules))
}
