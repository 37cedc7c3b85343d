import { randomUUID } from 'node:crypto'
import { loadSettings } from '@notewarden/platform'
import { verifyMail } from '@notewarden/platform/mail'
import { Mailbox, TestServer, aNote, aRegistration, deleted, eventually } from '@notewarden/testing'

const DAY = 86_400
const MAX_BYTES = 6000
const mailbox = new Mailbox()
const server = new TestServer()

beforeAll(async () => {
  await mailbox.start()
  await server.start({
    SMTP_URL: mailbox.url,
    EMAIL_ATTACHMENT_MAX_BYTE_SIZE: String(MAX_BYTES),
    PUBLIC_URL: 'https://notes.example.com',
  })
})

afterEach(() => {
  mailbox.judgeRecipient = mailbox.judgeMessage = () => undefined
})

const queued = () => server.query('SELECT * FROM outbox WHERE payload IS NOT NULL')
const untilIdle = () => eventually(async () => expect(await queued()).toEqual([]))
const put = (device, name, value, family = 'settings') =>
  device.request('PUT', `/v1/users/${device.userUuid}/${family}`, { name, value })
const setBackups = (device, value) => put(device, 'EMAIL_BACKUP_FREQUENCY', value)
const deleteAccount = (device) =>
  device.request('DELETE', `/v1/users/${device.userUuid}`, undefined, { 'x-server-password': device.password })
const changeCredentials = (device, fields) =>
  device.request('PUT', `/v1/users/${device.userUuid}/attributes/credentials`, {
    ...aRegistration(),
    current_password: device.password,
    new_password: 'another',
    ...fields,
  })

async function mailFor({ email }) {
  await untilIdle()
  return mailbox.for(email)
}

const linkIn = ({ text }) => /https:\/\/notes\.example\.com(\/confirm-address\S+)/.exec(text)[1]

/** Follows the link, and forgets the mail that held it. */
async function confirmed(fields) {
  const device = await server.register(fields)
  for (const mail of await mailFor(device)) {
    await server.request('POST', linkIn(mail))
    mailbox.received.splice(mailbox.received.indexOf(mail), 1)
  }
  return device
}

async function passTime(seconds) {
  const lastRun = async () => (await server.query("SELECT * FROM outbox WHERE id = 'job:queue-mail-backups'"))[0]
  const before = await eventually(async () => {
    const row = await lastRun()
    expect(row.claimed_by).toBeNull()
    return Number(row.due_at)
  })
  server.advanceClock(seconds)
  await eventually(async () => {
    const { due_at, claimed_by } = await lastRun()
    expect([Number(due_at) > before, claimed_by]).toEqual([true, null])
  })
}

describe('notices', () => {
  it('tell of a sign-in until they are muted', async () => {
    const device = await confirmed()
    await server.signIn(device, {}, { 'user-agent': 'okhttp/4.9' })
    await put(device, 'MUTE_SIGN_IN_EMAILS', 'muted', 'subscription-settings')
    await server.signIn(device)
    expect(await mailFor(device)).toMatchObject([
      { from: { value: [{ address: 'notes@example.com' }] }, text: expect.stringContaining('Device: Android') },
    ])
  })

  it('tell of a new password, and tell the old address of a new name', async () => {
    const [one, other] = [await confirmed(), await confirmed()]
    await changeCredentials(one)
    await changeCredentials(other, { new_email: `${randomUUID()}@example.com` })
    expect(await mailFor(one)).toMatchObject([{ subject: 'The password of your notes was changed' }])
    expect(await mailFor(other)).toMatchObject([{ subject: 'The e-mail address of your notes was changed' }])
  })

  it('invite to the server and to a plan', async () => {
    const [inviter, newcomer, sharer] = [await confirmed(), 'newcomer@example.com', 'sharer@example.com']
    await server.command(['users', 'invite', newcomer])
    await inviter.request('POST', '/v1/subscription-invites', { identifier: sharer })
    expect(await mailFor({ email: newcomer })).toMatchObject([{ text: expect.stringContaining('notes.example.com') }])
    expect(await mailFor({ email: sharer })).toMatchObject([{ text: expect.stringContaining(inviter.email) }])
  })

  it('go to no name that is not exactly one address', async () => {
    const count = mailbox.received.length
    for (const email of ['alice', 'a@example.com,b@example.com', 'x<a@example.com>', 'g:a@example.com;', 'a@b']) {
      const device = await confirmed({ email })
      await server.signIn(device)
      await setBackups(device, 'daily')
    }
    await untilIdle()
    expect(mailbox.received).toHaveLength(count)
  })

  it('are limited for one mailbox, under whatever names and accounts', async () => {
    const names = ['third.party', 'thirdparty+1', 'thirdparty+2', 't.hirdparty', 'thirdparty'].map(
      (name) => `${name}@example.com`,
    )
    for (const email of names) await setBackups(await server.register({ email }), 'weekly')
    await untilIdle()
    expect(names.flatMap((name) => mailbox.for(name))).toHaveLength(3)
  })
})

describe('an address', () => {
  it('gets one mail and nothing else until it is confirmed, which opening the link does not do', async () => {
    const [device, third] = [await server.register(), { email: 'third@example.com' }]
    await server.signIn(device)
    await setBackups(device, 'daily')
    await device.request('POST', '/v1/subscription-invites', { identifier: third.email })
    const [mail, ...others] = await mailFor(device)
    expect([mail.subject, others, await mailFor(third)]).toEqual([expect.stringMatching(/^Confirm/), [], []])

    expect((await server.request('GET', linkIn(mail))).body).toContain('<form method="post">')
    expect((await server.request('POST', `${linkIn(mail)}0`)).status).toBe(400)
    await passTime(600)
    expect(await mailFor(device)).toHaveLength(1)
    expect((await server.request('POST', linkIn(mail))).body).toContain('is confirmed')
    await passTime(600)
    expect((await mailFor(device)).at(-1).subject).toMatch(/backup/)
  })

  it("has to be confirmed again after a change, which the old address's link cannot do", async () => {
    const [device, renamed] = [await server.register(), { email: `${randomUUID()}@example.com` }]
    const link = linkIn((await mailFor(device))[0])
    await server.request('POST', link)
    await changeCredentials(device, { new_email: renamed.email })
    await server.signIn({ ...renamed, password: 'another' })
    expect(await mailFor(renamed)).toMatchObject([{ subject: expect.stringMatching(/^Confirm/) }])
    expect((await server.request('POST', link)).status).toBe(400)
  })

  it('counts as confirmed when it was invited, or the operator says so', async () => {
    const email = `${randomUUID()}@example.com`
    await server.admin('POST', '/admin/api/invitations', { email })
    await untilIdle()
    const [invited, vouchedFor] = [await server.register({ email }), await server.register()]
    await untilIdle()
    await server.command(['users', 'confirm', vouchedFor.email])
    for (const device of [invited, vouchedFor]) {
      await server.signIn(device)
      expect((await mailFor(device)).slice(1)).toMatchObject([{ subject: 'A new sign-in to your notes' }])
    }
  })

  it('gets nothing more once its account is disabled', async () => {
    const device = await confirmed()
    await device.sync(Array.from({ length: 30 }, () => aNote()))
    mailbox.judgeMessage = () => server.admin('POST', `/admin/api/users/${device.email}/disable`).then(() => undefined)
    await setBackups(device, 'daily')
    expect(await mailFor(device)).toHaveLength(1)
  })
})

describe('a mail server that', () => {
  it('refuses for good is asked once', async () => {
    const device = await confirmed()
    mailbox.judgeRecipient = jest.fn(() => 550)
    await server.signIn(device)
    await untilIdle()
    expect(mailbox.judgeRecipient).toHaveBeenCalledTimes(1)
  })

  it('hangs holds up no deletion, which takes the waiting mail with it', async () => {
    const device = await confirmed()
    let release
    const released = new Promise((resolve) => (release = resolve))
    mailbox.judgeRecipient = jest.fn(() => released)
    await server.signIn(device)
    await server.signIn(device)
    await setBackups(device, 'daily')
    await eventually(() => expect(mailbox.judgeRecipient).toHaveBeenCalledTimes(2))
    await deleteAccount(device)
    await untilIdle()
    expect(await server.query('SELECT * FROM mail_backups WHERE user_uuid = ?', [device.userUuid])).toEqual([])
    release(451)
  })

  it('has another password is named by the check', async () => {
    const settingsWith = (SMTP_URL) => loadSettings({ home: server.home, environment: { SMTP_URL } }).settings
    await verifyMail(settingsWith(mailbox.url))
    await expect(verifyMail(settingsWith(mailbox.url.replace('p%40ss', 'wrong')))).rejects.toThrow(/535.*SMTP_URL/)
  })
})

describe('backups', () => {
  it('come in parts with the keys in each, and a retry sends none twice', async () => {
    const device = await confirmed()
    const key = await device.save(aNote({ content_type: 'SN|ItemsKey' }))
    await device.save(deleted(await device.save(aNote())))
    const notes = Array.from({ length: 15 }, () => aNote())
    await device.sync(notes)
    let messages = 0
    mailbox.judgeMessage = () => (++messages === 2 ? 451 : undefined)
    await setBackups(device, 'weekly')

    const files = (await mailFor(device)).map(({ attachments }) => attachments[0].content)
    expect(files.length).toBeGreaterThan(2)
    expect(Math.max(...files.map(({ length }) => length))).toBeLessThanOrEqual(MAX_BYTES)
    const parts = files.map((file) => JSON.parse(file.toString()))
    for (const { keyParams, items } of parts)
      expect([keyParams.identifier, items[0].uuid]).toEqual([device.email, key.uuid])
    expect(parts.flatMap(({ items }) => items.slice(1))).toMatchObject(
      notes.map(({ uuid, content }) => ({ uuid, content })),
    )
  })

  it('go on after a part that is refused, and say so', async () => {
    const device = await confirmed()
    const small = aNote()
    await device.sync([aNote({ content: 'x'.repeat(20_000) }), small])
    mailbox.judgeMessage = ({ attachments }) => (attachments[0]?.size > MAX_BYTES ? 552 : undefined)
    await setBackups(device, 'weekly')
    const [warning, part] = await mailFor(device)
    expect(warning.subject).toMatch(/could not be sent in full/)
    expect(JSON.parse(part.attachments[0].content.toString()).items).toMatchObject([{ uuid: small.uuid }])
  })

  it('count each part against the allowance, and go on the next day', async () => {
    const device = await confirmed()
    await device.sync(Array.from({ length: 32 }, () => aNote({ content: 'x'.repeat(MAX_BYTES) })))
    await setBackups(device, 'weekly')
    await eventually(async () => {
      expect(mailbox.for(device.email)).toHaveLength(30)
      expect(await queued()).toMatchObject([{ name: 'mail-backup-due', claimed_by: null, last_error: null }])
    })
    await passTime(DAY)
    expect((await mailFor(device)).slice(30).map(({ subject }) => subject.split(', ')[1])).toEqual([
      'part 31',
      'part 32 of 32',
    ])
    await setBackups(device, 'disabled')
  })

  it('come every day or every week, until they are turned off', async () => {
    const [daily, weekly] = [await confirmed(), await confirmed()]
    const counts = async () => [(await mailFor(daily)).length, (await mailFor(weekly)).length]
    await setBackups(daily, 'daily')
    await setBackups(weekly, 'weekly')
    expect(await counts()).toEqual([1, 1])
    await passTime(DAY + 60)
    expect(await counts()).toEqual([2, 1])
    await setBackups(daily, 'disabled')
    await passTime(6 * DAY)
    expect(await counts()).toEqual([2, 2])
  })
})

it('gives up a mail that has failed for three days', async () => {
  const device = await confirmed()
  mailbox.judgeRecipient = (address) => (address === device.email ? 451 : undefined)
  await server.signIn(device)
  await eventually(async () => expect(await queued()).toMatchObject([{ last_error: expect.stringContaining('451') }]))
  server.advanceClock(3 * DAY + 60)
  expect(await mailFor(device)).toEqual([])
})

it('keeps no mail when there is no mail server', async () => {
  await server.restart({ SMTP_URL: '' })
  const device = await confirmed()
  await server.signIn(device)
  expect((await setBackups(device, 'daily')).status).toBe(200)
  expect(await queued()).toEqual([])
})
