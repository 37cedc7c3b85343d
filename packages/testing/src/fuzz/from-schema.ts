import fc from 'fast-check'

/** The part of JSON Schema that the API's description uses. */
export interface Schema {
  type?: string | string[]
  const?: unknown
  enum?: unknown[]
  anyOf?: Schema[]
  oneOf?: Schema[]
  properties?: Record<string, Schema>
  required?: string[]
  items?: Schema
  format?: string
  pattern?: string
  maxItems?: number
  minLength?: number
  maxLength?: number
  minimum?: number
  maximum?: number
}

function textsOf({ format, pattern, minLength = 0, maxLength = 300 }: Schema, known: string[]): fc.Arbitrary<string> {
  if (format === 'date-time') {
    const range = { min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }
    return fc.date(range).map((date) => date.toISOString())
  }
  const fitting = known.filter((text) => new RegExp(pattern ?? '').test(text))
  const invented =
    pattern === undefined
      ? fc.oneof(fc.string({ minLength, maxLength }), fc.constant('é'.repeat(Math.min(maxLength, 20_000))))
      : fc.uuid()
  return fitting.length === 0 ? invented : fc.oneof(fc.constantFrom(...fitting), invented)
}

/** Values that a schema allows. Some of the texts are `known` ones, so that requests name things that exist. */
export function valuesOf(schema: Schema, known: string[]): fc.Arbitrary<unknown> {
  const { type, properties, required = [], minimum = Number.MIN_SAFE_INTEGER } = schema
  const { maximum = Number.MAX_SAFE_INTEGER } = schema
  const choices = Array.isArray(type) ? type.map((one) => ({ ...schema, type: one })) : (schema.anyOf ?? schema.oneOf)
  if (choices) return fc.oneof(...choices.map((choice) => valuesOf(choice, known)))
  if ('const' in schema) return fc.constant(schema.const)
  if (schema.enum) return fc.constantFrom(...schema.enum)
  switch (type) {
    case 'null':
      return fc.constant(null)
    case 'boolean':
      return fc.boolean()
    case 'string':
      return textsOf(schema, known)
    case 'integer':
    case 'number':
      return fc.oneof(
        fc.constantFrom(minimum, maximum),
        fc.nat(50).map((small) => Math.min(Math.max(small, minimum), maximum)),
      )
    case 'array':
      return fc.array(valuesOf(schema.items ?? {}, known), { maxLength: 3 })
    case 'object': {
      if (properties === undefined) return fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 3 })
      const fields = Object.entries(properties).map(([name, field]) => [name, valuesOf(field, known)] as const)
      return fc.record(Object.fromEntries(fields), { requiredKeys: required })
    }
    default:
      return fc.jsonValue({ maxDepth: 2 })
  }
}
