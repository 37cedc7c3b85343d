import { errorCode, errorMessage, type Settings } from '@notewarden/platform'

/** As a policy names them. */
export type S3Action = 'PutObject' | 'GetObject' | 'DeleteObject' | 'ListBucket'

interface S3Error extends Error {
  Region?: string
  $metadata?: { httpStatusCode?: number }
  $response?: { headers?: Record<string, string> }
}

function regionAdvice(error: S3Error, { S3_ENDPOINT, S3_AWS_REGION }: Settings): string {
  const [, expected] = /expecting '([\w-]+)'/.exec(error.message) ?? []
  const [, inEndpoint] = /\/\/s3[.-]([a-z]{2}-[a-z]+(?:-\d+)?)\./.exec(S3_ENDPOINT ?? '') ?? []
  const region = error.$response?.headers?.['x-amz-bucket-region'] ?? error.Region ?? expected ?? inEndpoint
  const both = S3_ENDPOINT === undefined ? '' : ', and make S3_ENDPOINT the one of that region'
  return `the region is not ${S3_AWS_REGION}, so set S3_AWS_REGION${region ? `=${region}` : " to the bucket's"}${both}`
}

function remedyFor(error: S3Error, action: S3Action, settings: Settings): string {
  const { name, message } = error
  const status = error.$metadata?.httpStatusCode
  const code = errorCode(error) ?? ''
  if (/Redirect|Region|IllegalLocation/.test(name) || /\bregion\b/i.test(message) || status === 301) {
    return regionAdvice(error, settings)
  }
  if (name === 'NoSuchBucket') return 'create the bucket or correct its name, and keep that name out of S3_ENDPOINT'
  if (name === 'InvalidAccessKeyId') return 'check S3_ACCESS_KEY_ID, and S3_ENDPOINT for a store other than Amazon'
  if (name === 'SignatureDoesNotMatch') {
    return 'check S3_SECRET_ACCESS_KEY and S3_AWS_REGION, and that no proxy changes Host'
  }
  if (name === 'RequestTimeTooSkewed') return 'set the clock right, with "timedatectl set-ntp true"'
  if (/quota|cap exceeded|StorageFull/i.test(name + message) || status === 507) {
    return "free some space, or raise the store's limit"
  }
  if (status === 401 || status === 403) return `allow the key s3:${action}, as the policy in docs/files.md does`
  if (status === 413) return 'raise the body limit of the proxy before the store to 10 MB'
  if (/SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/.test(code)) {
    return "set S3_TLS_CA_FILE to the store's certificate, or its authority"
  }
  if (code === 'EPROTO') return 'that port does not speak HTTPS, so correct S3_ENDPOINT'
  return "check that the store runs, and that S3_ENDPOINT is its S3 address and not its console's"
}

/** One sentence with the cause and the fix. It keeps the store's name for the error. */
export function explainS3Error(thrown: unknown, action: S3Action, bucket: string, settings: Settings): Error {
  const error: S3Error = thrown instanceof Error ? thrown : new Error(String(thrown))
  const said = `${errorCode(error) ?? error.name}: ${errorMessage(error).split('\n')[0]?.slice(0, 200)}`
  const explained = new Error(`The bucket ${bucket} cannot be used (${said}): ${remedyFor(error, action, settings)}.`)
  return Object.assign(explained, { name: error.name })
}
