import { S3Client } from '@aws-sdk/client-s3'
import { OperatorError, readPem, type Settings } from '@notewarden/platform'

export function createClient(settings: Settings): S3Client {
  const { S3_ENDPOINT, S3_AWS_REGION, S3_ACCESS_KEY_ID, S3_SECRET_ACCESS_KEY } = settings
  // Without them the SDK would ask the network for credentials, a call that the operator did not configure.
  if (S3_ACCESS_KEY_ID === undefined || S3_SECRET_ACCESS_KEY === undefined) {
    throw new OperatorError('S3 needs S3_ACCESS_KEY_ID and S3_SECRET_ACCESS_KEY: set both.')
  }
  // On Node.js 20 it would put a paragraph about its own future releases before each of our messages.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true'
  return new S3Client({
    endpoint: S3_ENDPOINT,
    forcePathStyle: S3_ENDPOINT !== undefined,
    region: S3_AWS_REGION,
    credentials: { accessKeyId: S3_ACCESS_KEY_ID, secretAccessKey: S3_SECRET_ACCESS_KEY },
    defaultsMode: 'standard',
    // Many compatible stores refuse the newer checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: {
      connectionTimeout: 5000,
      socketTimeout: 60_000,
      // With the default of 50, stalled downloads would keep everything else waiting. `Transfers` bounds them instead.
      httpAgent: { maxSockets: Infinity },
      httpsAgent: { maxSockets: Infinity, ca: readPem(settings, 'S3_TLS_CA_FILE') },
    },
  })
}
