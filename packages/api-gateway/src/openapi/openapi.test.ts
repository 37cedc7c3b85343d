import { execFileSync } from 'node:child_process'
import { ApiDescription, useServer } from '@notewarden/testing'

const server = useServer()

// The validator is an ES module, which Jest cannot load.
const VALIDATE = `import { readFileSync } from 'node:fs'
import { Validator } from '@seriousme/openapi-schema-validator'
const validator = new Validator()
const result = await validator.validate(JSON.parse(readFileSync(0, 'utf8')))
console.log(JSON.stringify({ ...result, version: validator.version }))`

it('serves a valid OpenAPI 3.1 document to anyone', async () => {
  const { body } = await server.request('GET', '/openapi.json')
  const options = { input: JSON.stringify(body), cwd: __dirname, encoding: 'utf8' }
  const verdict = execFileSync(process.execPath, ['--input-type=module', '-e', VALIDATE], options)
  expect(JSON.parse(verdict)).toEqual({ valid: true, version: '3.1' })
})

it('describes the routes of the gateway and of every service, each under an id of its own', async () => {
  const api = await ApiDescription.of(server)
  expect(api.operation('GET /openapi.json')).toMatchObject({ 'x-access': 'public', security: [] })
  expect(api.operation('DELETE /v1/sessions')).toMatchObject({ 'x-access': 'write', security: [{ session: [] }] })
  expect(api.operation('GET /v1/items/{itemUuid}')).toMatchObject({ parameters: [{ name: 'itemUuid', in: 'path' }] })
  expect(api.operation('POST /v1/files/upload/chunk')).toMatchObject({
    security: [{ valet: [] }],
    requestBody: { content: { 'application/octet-stream': {} } },
  })
  expect(new Set(api.operations.map(({ operationId }) => operationId)).size).toBe(api.operations.length)
})

it('is exact enough to tell a wrong answer from a right one', async () => {
  const api = await ApiDescription.of(server)
  const answer = await (await server.register()).request('GET', '/v1/sessions')
  const faultsWith = (change) => api.faultsOfAnswer(api.operation('GET /v1/sessions'), { ...answer, ...change })

  expect(faultsWith({})).toEqual([])
  expect(faultsWith({ body: answer.data })).toHaveLength(1)
  expect(faultsWith({ body: { ...answer.body, data: [{ ...answer.data[0], token: 'extra' }] } })).toHaveLength(1)
  expect(faultsWith({ status: 201 })).toHaveLength(1)
  expect(faultsWith({ status: 400 })).toHaveLength(1)
})
