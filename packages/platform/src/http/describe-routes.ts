import { errorBodySchema, uuidSchema } from '@notewarden/protocol'
import { z } from 'zod'
import { inSlices } from '../slices'
import { hasEnvelope, type Access, type Route } from './route'
import { MAX_JSON_DEPTH, MAX_JSON_KEYS, SMALL_SHAPE } from './wire/json-shape'
import { SMALL_BODY_BYTES } from './wire/read-body'

type JsonSchema = z.core.JSONSchema.BaseSchema
type Direction = 'input' | 'output'

/** OpenAPI's Paths Object: operations by path, then by method. */
export type DescribedPaths = Record<string, Record<string, object>>

const PATH_PARAMETER = /[:*](\w+)/g

const SECURITY: Record<Access, Record<string, []>[]> = {
  public: [],
  optional: [{}, { session: [] }],
  read: [{ session: [] }],
  write: [{ session: [] }],
  admin: [{ admin: [] }],
  valet: [{ valet: [] }],
}

const metaSchema = z.object({
  auth: z.object({
    userUuid: uuidSchema.optional(),
    roles: z.array(z.object({ uuid: uuidSchema, name: z.string() })).optional(),
  }),
  server: z.object({ filesServerUrl: z.string() }),
})

const errorSchema = errorBodySchema.extend({
  success: z.literal(false).optional().describe('On plan invitations, where the apps look for it'),
  message: z.string().optional().describe("On plan invitations: the error's message again"),
})

function toJsonSchema(schema: z.ZodType, io: Direction): JsonSchema {
  const described: JsonSchema = { ...z.toJSONSchema(schema, { io, unrepresentable: 'any' }) }
  delete described.$schema
  return described
}

function reference(kind: 'schemas' | 'responses', name: string): JsonSchema {
  return { $ref: `#/components/${kind}/${name}` }
}

function enveloped(data: JsonSchema): JsonSchema {
  return { type: 'object', properties: { meta: reference('schemas', 'Meta'), data }, required: ['meta', 'data'] }
}

function asJson(schema: JsonSchema): object {
  return { 'application/json': { schema } }
}

function describeParameters({ path, params, query, headers = {} }: Route): object[] {
  const inPath = params && toJsonSchema(params, 'input').properties
  const inQuery = query && toJsonSchema(query, 'input')
  return [
    ...Array.from(path.matchAll(PATH_PARAMETER), ([, name = '']) => ({
      name,
      in: 'path',
      required: true,
      description: name === 'ownUuid' ? "The caller's own uuid" : undefined,
      schema: name.endsWith('Uuid') ? toJsonSchema(uuidSchema, 'input') : (inPath?.[name] ?? { type: 'string' }),
    })),
    ...Object.entries(inQuery?.properties ?? {}).map(([name, schema]) => ({
      name,
      in: 'query',
      required: inQuery?.required?.includes(name) ?? false,
      schema,
    })),
    ...Object.entries(headers).map(([name, description]) => ({
      name,
      in: 'header',
      description,
      schema: { type: 'string' },
    })),
  ]
}

function describeLimits({ body, maxBodyBytes = SMALL_BODY_BYTES, maxShape = SMALL_SHAPE }: Route): object | undefined {
  return body && { bytes: maxBodyBytes, depth: MAX_JSON_DEPTH, keys: MAX_JSON_KEYS, ...maxShape }
}

function describeBody({ method, body, rawBody }: Route): object | undefined {
  if (rawBody !== undefined) return { required: true, content: { [rawBody]: {} } }
  if (body === undefined || method === 'GET') return undefined
  // A missing body is read as an empty object.
  return { required: !body.safeParse({}).success, content: asJson(toJsonSchema(body, 'input')) }
}

function describeSuccess(route: Route): object {
  const { answer, rawAnswer } = route
  if (rawAnswer !== undefined) {
    const content = { [rawAnswer.type]: {} }
    const { refusalStatus, refusalType = rawAnswer.type } = rawAnswer
    return {
      [rawAnswer.status]: { description: route.summary, content },
      ...(refusalStatus && {
        [refusalStatus]: {
          description: 'A refusal',
          content: { [refusalType]: {}, ...asJson(reference('schemas', 'Error')) },
        },
      }),
    }
  }
  if (answer === undefined) return { 204: { description: 'Done' } }
  const data = toJsonSchema(answer, 'output')
  return { 200: { description: 'Done', content: asJson(hasEnvelope(route) ? enveloped(data) : data) } }
}

function describeOperation(route: Route): object {
  const error = reference('responses', hasEnvelope(route) ? 'EnvelopedError' : 'Error')
  return {
    operationId: [route.method.toLowerCase(), ...(route.path.match(/\w+/g) ?? [])].join('-'),
    summary: route.summary,
    'x-access': route.access,
    'x-body-limits': describeLimits(route),
    security: SECURITY[route.access],
    parameters: describeParameters(route),
    requestBody: describeBody(route),
    responses: { '4XX': error, '5XX': error, ...describeSuccess(route) },
  }
}

function addOperation(paths: DescribedPaths, route: Route): void {
  const path = route.path.replace(PATH_PARAMETER, '{$1}')
  paths[path] = { ...paths[path], [route.method.toLowerCase()]: describeOperation(route) }
}

export function describeRoutes(routes: readonly Route[]): DescribedPaths {
  const paths: DescribedPaths = {}
  for (const route of routes) addOperation(paths, route)
  return paths
}

/** The same for a running server, which it would hold up for a good part of a second. */
export async function describeInSlices(routes: readonly Route[]): Promise<DescribedPaths> {
  const paths: DescribedPaths = {}
  for await (const route of inSlices(routes)) addOperation(paths, route)
  return paths
}

/** What the operations of `describeRoutes` refer to. */
export function describeComponents(): object {
  const error = reference('schemas', 'Error')
  return {
    schemas: { Meta: toJsonSchema(metaSchema, 'output'), Error: toJsonSchema(errorSchema, 'output') },
    responses: {
      Error: { description: 'A refusal or a failure', content: asJson(error) },
      EnvelopedError: {
        description: 'A refusal or a failure. It has no envelope when it comes before the session is accepted.',
        content: asJson({ oneOf: [enveloped(error), error] }),
      },
    },
    securitySchemes: {
      session: { type: 'http', scheme: 'bearer', description: "A session's access token" },
      admin: { type: 'http', scheme: 'bearer', description: 'The ADMIN_TOKEN setting' },
      valet: { type: 'apiKey', in: 'header', name: 'x-valet-token', description: 'For one operation on one file' },
    },
  }
}
