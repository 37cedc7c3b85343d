import Ajv, { type AnySchema } from 'ajv/dist/2020'
import addFormats from 'ajv-formats'
import { dataOf, type Answer, type Method } from './http'
import type { TestServer } from './test-server'

interface Described {
  $ref?: string
  content?: Record<string, { schema?: object }>
}

export type BodyLimits = Record<'bytes' | 'depth' | 'keys' | 'entries' | 'values', number>

interface DescribedOperation {
  'x-access': string
  'x-body-limits'?: BodyLimits
  parameters?: { name: string; in: string; required?: boolean; schema: object }[]
  requestBody?: Described
  responses: Record<string, Described>
}

interface Document {
  paths: Record<string, Record<string, DescribedOperation>>
  components: { responses: Record<string, Described> }
}

export interface Operation extends DescribedOperation {
  /** Such as `GET /v1/items/{itemUuid}`. */
  name: string
  method: Method
  path: string
}

/** The OpenAPI document that a server serves, as a judge of requests and answers. */
export class ApiDescription {
  readonly operations: Operation[]
  private readonly ajv = addFormats(new Ajv({ strict: false }))
  private readonly schemas = new Map<object, AnySchema>()

  private constructor(private readonly document: Document) {
    this.operations = Object.entries(document.paths).flatMap(([path, byMethod]) =>
      Object.entries(byMethod).map(([key, operation]) => {
        const method = key.toUpperCase() as Method
        return { ...operation, name: `${method} ${path}`, method, path }
      }),
    )
  }

  static async of(server: TestServer): Promise<ApiDescription> {
    return new ApiDescription(dataOf(await server.request<Document>('GET', '/openapi.json'), 'The description'))
  }

  operation(name: string): Operation {
    const found = this.operations.find((operation) => operation.name === name)
    if (found === undefined) throw new Error(`The server declares no route ${name}.`)
    return found
  }

  faultsOfBody({ requestBody }: Operation, body: unknown): string[] {
    const schema = requestBody?.content?.['application/json']?.schema
    return schema === undefined ? ['no JSON body is described'] : this.validate(schema, body)
  }

  faultsOfAnswer({ responses }: Operation, { status, headers, body }: Answer): string[] {
    const entry = responses[status] ?? responses[`${Math.floor(status / 100)}XX`]
    const described = entry?.$ref ? this.document.components.responses[entry.$ref.replace(/.*\//, '')] : entry
    if (described === undefined) return [`the status ${status} is not described`]
    const type = headers['content-type']?.split(';')[0]
    if (type === undefined && described.content === undefined) return []
    const media = described.content?.[type ?? ''] ?? described.content?.['*/*']
    if (media === undefined) return [`${type} is not described for the status ${status}`]
    return media.schema === undefined ? [] : this.validate(media.schema, body)
  }

  private validate(schema: object, value: unknown): string[] {
    // Ajv knows a compiled schema by its identity, and references start at its root.
    const whole = this.schemas.get(schema) ?? { ...schema, components: this.document.components }
    this.schemas.set(schema, whole)
    return this.ajv.validate(whole, value) ? [] : [this.ajv.errorsText()]
  }
}
