import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { copyFileSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { connect } from 'node:tls'
import {
  aCertificate,
  anInstallation,
  createMigratedDatabase,
  eventually,
  expectOneSentence,
} from '@notewarden/testing'

async function servedName(port) {
  const socket = connect({ host: '127.0.0.1', port, rejectUnauthorized: false })
  await once(socket, 'secureConnect')
  const { subject } = socket.getPeerX509Certificate()
  socket.destroy()
  return subject
}

const nameOf = ({ pem }) => new X509Certificate(pem).subject

it('serves HTTPS to the apps and the commands, and follows renewals that are whole', async () => {
  const { home, data, port, notewarden } = await anInstallation()
  const [first, second, third] = [aCertificate(), aCertificate(), aCertificate()]
  const point = (name, target) => {
    symlinkSync(target, join(home, 'link'))
    renameSync(join(home, 'link'), join(home, name))
  }
  point('cert.pem', first.certFile)
  point('key.pem', first.keyFile)
  const settings = { ...(await createMigratedDatabase()), TLS_CERT_FILE: 'cert.pem', TLS_KEY_FILE: 'key.pem' }
  const url = `https://127.0.0.1:${port}`
  const logged = (pattern) => eventually(() => expect(readFileSync(join(data, 'server.log'), 'utf8')).toMatch(pattern))

  expect((await notewarden('start', settings)).stdout).toContain(url)
  expect((await notewarden('status', settings)).code).toBe(0)
  expect((await notewarden('users list --json', settings)).code).toBe(0)
  const doctor = await notewarden(`doctor ${url}`, { ...settings, NODE_EXTRA_CA_CERTS: first.certFile })
  expect(doctor.stdout).toMatch(/ok +Websocket/)
  expect(doctor.stdout).not.toContain('FAIL')

  point('cert.pem', second.certFile)
  await logged(/Keeping the earlier certificate.*is not the key of/)
  expect(await servedName(port)).toBe(nameOf(first))
  point('key.pem', second.keyFile)
  await eventually(async () => expect(await servedName(port)).toBe(nameOf(second)))

  copyFileSync(third.keyFile, second.keyFile)
  writeFileSync(second.certFile, third.pem + first.pem.slice(0, 200))
  await logged(/Keeping the earlier certificate.*not a whole certificate chain/)
  expect(await servedName(port)).toBe(nameOf(second))
  writeFileSync(second.certFile, third.pem)
  await eventually(async () => expect(await servedName(port)).toBe(nameOf(third)))
  expect((await notewarden('stop', settings)).code).toBe(0)
}, 120_000)

it('does not start with half a pair, or with a missing file', async () => {
  const { notewarden } = await anInstallation()
  expectOneSentence(await notewarden('start', { TLS_CERT_FILE: 'cert.pem' }), /set both/)
  expectOneSentence(await notewarden('start', { TLS_CERT_FILE: 'a', TLS_KEY_FILE: 'b' }), /set TLS_CERT_FILE/)
})
