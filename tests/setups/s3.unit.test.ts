import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import { createServer as createTlsServer } from 'node:tls'
import {
  NOTEWARDEN_COMMAND,
  aCertificate,
  canRunS3Tests,
  cleanUpLater,
  eventually,
  startS3,
  startServer,
  uploadFile,
} from '@notewarden/testing'

jest.setTimeout(120_000)

async function listening(handle) {
  const server = createServer(handle)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  cleanUpLater(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

;(canRunS3Tests() ? describe : describe.skip)('a bucket', () => {
  let s3, server
  beforeAll(async () => void ([s3, server] = await Promise.all([startS3(), startServer()])))

  async function storeLines(settings) {
    const { stdout } = await server.command(['doctor'], { ...s3.settings, ...settings })
    return stdout.match(/.* File store .*/g).join('\n')
  }

  it('gets a probe from doctor, and keeps nothing of it', async () => {
    expect(await storeLines()).toMatch(/^ok +File store +Wrote, read and deleted a probe[^]*No attachments yet[^\n]*$/)
    expect(await s3.keys()).toEqual([])
  })

  it.each([
    [{ S3_ACCESS_KEY_ID: 'reader' }, 's3:PutObject'],
    [{ S3_ACCESS_KEY_ID: 'writer' }, 's3:ListBucket'],
    [{ S3_ACCESS_KEY_ID: 'nobody' }, 'check S3_ACCESS_KEY_ID'],
    [{ S3_SECRET_ACCESS_KEY: 'wrong' }, 'check S3_SECRET_ACCESS_KEY'],
  ])('has doctor name the fix for %j', async (settings, fix) => {
    expect(await storeLines(settings)).toMatch(new RegExp(`^FAIL.*${fix}`))
  })

  it('may have a certificate of its own', async () => {
    const { pem, keyFile, certFile } = aCertificate()
    const front = createTlsServer({ cert: pem, key: readFileSync(keyFile) }, (socket) => {
      pipeline(socket, connect(new URL(s3.settings.S3_ENDPOINT).port, '127.0.0.1'), socket, () => undefined)
    })
    await once(front.listen(0, '127.0.0.1'), 'listening')
    cleanUpLater(() => void front.close())
    const S3_ENDPOINT = `https://127.0.0.1:${front.address().port}`
    expect(await storeLines({ S3_ENDPOINT })).toMatch(/^FAIL.*set S3_TLS_CA_FILE/)
    expect(await storeLines({ S3_ENDPOINT, S3_TLS_CA_FILE: certFile })).toMatch(/^ok +File store +Wrote/)
  })

  // SeaweedFS takes any region, so this answers as Amazon's list of errors says.
  it('has the start, the log and doctor name a wrong region', async () => {
    const S3_ENDPOINT = await listening((incoming, response) => {
      const message = "The authorization header is malformed; the region 'us-east-1' is wrong; expecting 'eu-west-3'"
      incoming.resume()
      response
        .writeHead(400)
        .end(`<Error><Code>AuthorizationHeaderMalformed</Code><Message>${message}</Message></Error>`)
    })
    expect(await storeLines({ S3_ENDPOINT })).toMatch(/^FAIL.*set S3_AWS_REGION=eu-west-3/)
    const misled = await startServer({ ...s3.settings, S3_ENDPOINT })
    await eventually(() => expect(misled.log()).toContain('S3_AWS_REGION=eu-west-3'))
    await expect(uploadFile(await misled.register(), Buffer.from('bytes'))).rejects.toThrow('503')
    await eventually(() => expect(misled.log()).toMatch(/file store failed.*S3_AWS_REGION=eu-west-3/))
  })

  it('that keeps versions is found out, until it has the rule', async () => {
    const Bucket = 'versions'
    await s3.client.createBucket({ Bucket })
    await s3.client.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } })
    expect(await storeLines({ S3_BUCKET_NAME: Bucket })).toMatch(/warn.*keeps versions.*NoncurrentVersionExpiration/)
    expect((await s3.client.listObjectVersions({ Bucket })).Versions ?? []).toEqual([])
    const Rules = [
      { ID: 'old', Status: 'Enabled', Filter: { Prefix: '' }, NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
    ]
    await s3.client.putBucketLifecycleConfiguration({ Bucket, LifecycleConfiguration: { Rules } })
    expect(await storeLines({ S3_BUCKET_NAME: Bucket })).not.toMatch(/warn|FAIL/)
  })

  describe('in the middle of a copy', () => {
    /** Holds the second part of an upload back while `isStalling`. */
    async function aStallingCopy(Bucket) {
      await s3.client.createBucket({ Bucket })
      const state = { isStalling: true, hasStalled: false }
      const S3_ENDPOINT = await listening((incoming, response) => {
        const { url, method, headers } = incoming
        if (state.isStalling && url.includes('partNumber=2')) state.hasStalled = true
        else {
          const onward = request(s3.settings.S3_ENDPOINT + url, { method, headers }, (answer) =>
            answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
          )
          incoming.pipe(onward.on('error', () => response.destroy()))
        }
      })
      const copying = await startServer({
        ...s3.settings,
        S3_ENDPOINT,
        S3_BUCKET_NAME: '',
        S3_BACKUP_BUCKET_NAME: Bucket,
        BACKUP_PASSPHRASE: 'far away',
      })
      await uploadFile(await copying.register(), randomBytes(14_000_000))
      const unfinished = async () => (await s3.client.listMultipartUploads({ Bucket })).Uploads ?? []
      const stalled = () => eventually(() => expect(state.hasStalled).toBe(true), 60)

      async function expectRepeat() {
        expect((await copying.command(['doctor'])).stdout).toMatch(/warn +Backups.*not in the bucket yet/)
        state.isStalling = false
        await copying.restart()
        copying.advanceClock(700)
        await eventually(() => expect(copying.log()).toContain('Copied the snapshot to the bucket'), 60)
        expect([await s3.keys(Bucket), await unfinished()]).toEqual([
          [expect.stringMatching(/^snapshots\/.*sealed$/)],
          [],
        ])
        expect((await copying.command(['doctor'])).stdout).not.toMatch(/(warn|FAIL) +Backups/)
      }
      return { copying, stalled, unfinished, expectRepeat }
    }

    it('a stop aborts the parts, and the copy is repeated', async () => {
      const { copying, stalled, unfinished, expectRepeat } = await aStallingCopy('stopped')
      await copying.admin('POST', '/admin/api/backups')
      await stalled()
      expect(await unfinished()).toHaveLength(1)
      await copying.stop()
      await eventually(async () => expect(await unfinished()).toEqual([]))
      await expectRepeat()
    })

    it('a kill leaves them to the next attempt', async () => {
      const { copying, stalled, unfinished, expectRepeat } = await aStallingCopy('killed')
      await copying.stop()
      const env = { ...copying.settings, NOTEWARDEN_HOME: copying.home }
      const child = spawn(process.execPath, [NOTEWARDEN_COMMAND, 'backup', '--snapshot'], { env, stdio: 'ignore' })
      await stalled()
      child.kill('SIGKILL')
      await once(child, 'exit')
      expect(await unfinished()).toHaveLength(1)
      await expectRepeat()
    })
  })
})
