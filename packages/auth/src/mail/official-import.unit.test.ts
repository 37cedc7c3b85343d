import { Mailbox, OfficialApp, eventually, startServer } from '@notewarden/testing'

jest.setTimeout(180_000)

it('sends a backup of which the official app imports each part by itself', async () => {
  const [email, password] = ['reader@example.com', 'correct horse battery staple']
  const mailbox = new Mailbox()
  await mailbox.start()
  const server = await startServer({ SMTP_URL: mailbox.url, EMAIL_ATTACHMENT_MAX_BYTE_SIZE: '16000' })
  const app = await OfficialApp.launch(server)
  await server.admin('POST', '/admin/api/invitations', { email })
  await eventually(() => expect(mailbox.received.pop()).toBeDefined())
  await app.register(email, password)
  for (const letter of 'abc🍋') await app.writeNote(letter, letter.repeat(letter.length === 1 ? 3500 : 800))
  await app.sync()
  await app.application.settings.updateSetting({ value: 'EMAIL_BACKUP_FREQUENCY' }, 'daily', false)
  await eventually(() => expect(mailbox.received.at(-1)?.subject).toMatch(/part (\d) of \1/))

  const imported = []
  for (const { attachments } of mailbox.received) {
    const fresh = await OfficialApp.launch(server)
    fresh.answerPrompt = () => password
    const result = await fresh.application.importData(JSON.parse(attachments[0].content.toString()), true)
    expect(result.getValue().errorCount).toBe(0)
    imported.push(...fresh.notes())
  }
  expect(imported.sort((a, b) => a.text.localeCompare(b.text))).toEqual(app.notes())
})
