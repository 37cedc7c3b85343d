import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { S3 } from '@aws-sdk/client-s3'
import { Daemon, daemonFolder } from './daemon'
import { eventually } from './eventually'
import { LOOPBACK, freePort, type Environment } from './processes'
import { hasPrograms } from './programs'
import { cleanUpLater } from './scratch'

const PROGRAM = 'seaweedfs/weed'
const PORT_OPTIONS = ['master', 'volume', 'filer', 's3'].flatMap((part) => [`${part}.port`, `${part}.port.grpc`])
const SECRET = 'made-up-secret'
/** By their access keys. */
const USERS = { owner: ['Admin', 'Read', 'Write', 'List'], reader: ['Read', 'List'], writer: ['Read', 'Write'] }

export interface TestS3 {
  /** With the bucket `files`. There is also one named `backups`. */
  settings: Environment
  client: S3
  keys(bucket?: string): Promise<string[]>
  stop(): Promise<unknown>
}

/** The quick run leaves them out, since each starts a server of its own. */
export function canRunS3Tests(): boolean {
  return process.env.QUICK_TESTS === undefined && hasPrograms('S3', [PROGRAM])
}

/** It puts its socket files there, whatever it is told. */
function removeSockets(ports: readonly number[]): void {
  for (const name of readdirSync('/tmp')) {
    if (ports.includes(Number(/^seaweedfs-.*-(\d+)\.sock$/.exec(name)?.[1]))) {
      rmSync(join('/tmp', name), { force: true })
    }
  }
}

/** A SeaweedFS on loopback, until the test file ends. */
export async function startS3(): Promise<TestS3> {
  const folder = daemonFolder('s3')
  const ports = await Promise.all(PORT_OPTIONS.map(() => freePort()))
  const identities = Object.entries(USERS).map(([name, actions]) => ({
    name,
    actions,
    credentials: [{ accessKey: name, secretKey: SECRET }],
  }))
  writeFileSync(join(folder, 's3.json'), JSON.stringify({ identities }))
  const args = [
    ...`server -s3 -ip=${LOOPBACK} -ip.bind=${LOOPBACK} -master.peers=none -master.telemetry=false`.split(' '),
    ...'-s3.port.iceberg=0 -master.volumeSizeLimitMB=64 -volume.max=100 -volume.minFreeSpace=0'.split(' '),
    ...PORT_OPTIONS.map((option, index) => `-${option}=${ports[index]}`),
    `-dir=${folder}`,
    `-s3.config=${folder}/s3.json`,
  ]
  const endpoint = `http://${LOOPBACK}:${ports[PORT_OPTIONS.indexOf('s3.port')]}`
  const credentials = { accessKeyId: 'owner', secretAccessKey: SECRET }
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true'
  const { S3: Client } = await import('@aws-sdk/client-s3')
  const client = new Client({
    endpoint,
    credentials,
    region: 'us-east-1',
    forcePathStyle: true,
    defaultsMode: 'standard',
    maxAttempts: 1,
  })
  const daemon = new Daemon(folder, PROGRAM, args, () => client.listBuckets({}))
  cleanUpLater(async () => {
    client.destroy()
    await daemon.remove()
    removeSockets(ports)
  })
  await daemon.start()
  for (const Bucket of ['files', 'backups']) await client.createBucket({ Bucket })
  // Its volume server registers a moment later.
  const first = { Bucket: 'files', Key: 'first' }
  await eventually(() => client.putObject({ ...first, Body: 'bytes' }), 30)
  await client.deleteObject(first)
  return {
    settings: {
      S3_ENDPOINT: endpoint,
      S3_BUCKET_NAME: 'files',
      S3_ACCESS_KEY_ID: 'owner',
      S3_SECRET_ACCESS_KEY: SECRET,
    },
    client,
    keys: async (Bucket = 'files') =>
      ((await client.listObjectsV2({ Bucket })).Contents ?? []).flatMap(({ Key }) => Key ?? []),
    stop: () => daemon.kill(),
  }
}
