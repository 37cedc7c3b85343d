import fc from 'fast-check'

export const ODD_TEXTS = [
  ...['', ' ', '\0', 'a\0b', '\ud800', 'a\udfffb', '🍋', 'İß\u202e', '\r\nX: y', '\'"\\`;--', '%', '%_', '?', '$&'],
  ...['__proto__', 'constructor', 'toString', '../..', 'null', 'NaN', '-1', '0', '1.5', '1e999', '9'.repeat(30)],
  ...['0000-00-00T00:00:00Z', '0001-01-01T00:00:00Z', '9999-12-31T23:59:59Z', '+275760-09-13T00:00:00.000Z'],
  ...['00000000-0000-0000-0000-000000000000', 'FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF'],
  ...['x'.repeat(37), 'x'.repeat(256), '🍋'.repeat(127), 'ﷺ'.repeat(250), 'x'.repeat(999), 'x'.repeat(5000)],
]

/** The samples, each with up to three stretches cut out, or replaced by odd text or a piece of a sample. */
export function damaged(...samples: string[]): fc.Arbitrary<string> {
  const pieces = samples.flatMap((sample) => sample.split(/\b/))
  const insert = fc.oneof(
    fc.constantFrom(...ODD_TEXTS),
    fc.constantFrom(...pieces),
    fc.string({ unit: 'binary', maxLength: 3 }),
  )
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), insert), { maxLength: 3 })
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, list]) =>
    list.reduce((text, [place, length, inserted]) => {
      const at = place % (text.length + 1)
      return text.slice(0, at) + inserted + text.slice(at + length)
    }, sample),
  )
}
