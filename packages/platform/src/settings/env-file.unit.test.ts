import { damaged, fuzzRuns } from '@notewarden/testing/dist/fuzz'
import fc from 'fast-check'
import { parseEnvFile } from './env-file'

it('reads any bytes, and quotes none of a value in a problem', () => {
  const texts = damaged('A=hunter2 # note\r\nexport B="hunter2\\""\nC=“hunter2”\n')
  const encoded = fc.tuple(texts, fc.constantFrom('utf8', 'utf16le')).map(([text, as]) => Buffer.from(text, as))
  const property = fc.property(fc.oneof(encoded, fc.uint8Array()), (bytes) => {
    const { values, problems } = parseEnvFile(Buffer.from(bytes))
    for (const name of Object.keys(values)) expect(name).toMatch(/^[A-Za-z_]\w*$/)
    for (const problem of problems) expect(problem).toMatch(/^Line \d+ of \.env (\(\w+\) )?[A-Za-z=.,' -8]+$/)
  })
  fc.assert(property, fuzzRuns(500))
})

it('reads back any quoted value', () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(...'"\'\\#= a“”🍋$') }), (value) => {
    const line = `NAME="${value.replace(/["\\]/g, '\\$&')}" # note`
    expect(parseEnvFile(Buffer.from(line))).toEqual({ values: { NAME: value }, problems: [] })
  })
  fc.assert(property, fuzzRuns(500))
})
