import { useServer } from '@notewarden/testing'

const server = useServer()

it("refuses the official server's database as its own, and points to the import", async () => {
  await server.register()
  await server.stop()
  await server.query('ALTER TABLE notewarden_migrations RENAME TO migrations')
  await expect(server.restart()).rejects.toThrow('with the "import" command')
  await expect(server.query('SELECT * FROM notewarden_migrations')).rejects.toMatchObject({
    message: expect.stringMatching(/no such table|doesn't exist/),
  })
  expect(await server.query('SELECT uuid FROM users')).toHaveLength(1)
})
