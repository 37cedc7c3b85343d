import { bytesOfFile, filesOfPicked, headOf } from '@notewarden/exchange'

function watched(path: string, content: string) {
  const file = new File([content], path, { lastModified: 1234 })
  return { path, file, reads: jest.spyOn(file, 'arrayBuffer') }
}

const textOf = async (file) => Buffer.from(await bytesOfFile(file, Infinity)).toString()

test('a small file is read once, with those that follow it, and nobody can change what is kept', async () => {
  const picked = Array.from({ length: 40 }, (_, index) => watched(`${139 - index}.md`, `Note ${139 - index}`))
  const [first] = await filesOfPicked(picked)
  expect(first).toMatchObject({ path: '100.md', size: 8, modifiedAt: 1234 })
  ;(await headOf(first, 8)).fill(0)
  expect(await textOf(first)).toBe('Note 100')
  expect(picked.map(({ reads }) => reads.mock.calls.length)).toEqual([...Array(7).fill(0), ...Array(33).fill(1)])
})

test('large files, and small ones beyond 64 MB, are not kept', async () => {
  const large = watched('0.md', 'a'.repeat(64_001))
  const small = Array.from({ length: 1001 }, (_, index) => watched(`${1000 + index}.md`, 'b'.repeat(64_000)))
  const files = await filesOfPicked([large, ...small])
  for (const index of [0, 1000, 1001]) expect(await textOf(files[index])).toHaveLength(files[index].size)
  expect([large, small[999], small[1000]].map(({ reads }) => reads.mock.calls.length)).toEqual([0, 1, 0])
})

test('a file that cannot be read fails alone', async () => {
  const picked = [watched('a.md', 'A'), watched('b.md', 'B'), watched('c.md', 'C')]
  picked[1].reads.mockRejectedValue(new Error('It was moved.'))
  const [a, b, c] = await filesOfPicked(picked)
  expect(await textOf(a)).toBe('A')
  await expect(textOf(b)).rejects.toThrow('It was moved.')
  expect(await textOf(c)).toBe('C')
})
