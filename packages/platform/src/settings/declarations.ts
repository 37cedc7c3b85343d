import * as kinds from './kinds'
import type { Kind } from './kinds'

export type { RetentionTier } from './kinds'

export interface Declaration<Value> {
  kind: Kind<Value>
  /** As one would write it in `.env`. */
  fallback?: string
  help: string
}

function withDefault<Value>(kind: Kind<Value>, fallback: string, help: string): Declaration<Value> {
  return { kind, fallback, help }
}

function optional<Value>(kind: Kind<Value>, help: string): Declaration<Value | undefined> {
  return { kind, help }
}

const server = {
  DATA_DIR: withDefault(kinds.text, 'data', 'The folder for everything worth keeping, and the pid and log files.'),
  EXPOSED_PORT: withDefault(
    kinds.port,
    '3000',
    "The one port that the apps connect to. Unset with TLS=acme: PUBLIC_URL's, which is 443.",
  ),
  BIND_ADDRESS: optional(kinds.ipAddress, 'The address to listen on. Unset: all interfaces.'),
  PUBLIC_URL: optional(
    kinds.httpUrl,
    'The address that the apps use; may end in a sub-path. Unset: from each request.',
  ),
  FILES_SERVER_URL: optional(kinds.httpUrl, 'Overrides the public address for files alone.'),
  TRUST_PROXY: withDefault(kinds.networks, 'loopback', 'The proxies whose forwarding headers count.'),
  CLIENT_ADDRESS_HEADER: optional(
    kinds.headerName,
    'The one header in which such a proxy names the visitor, such as CF-Connecting-IP. Unset: the usual ones.',
  ),
  PROXY_STRIPS_PATH: optional(
    kinds.flag,
    "Whether the proxy removes PUBLIC_URL's sub-path. Set it if the proxy has rules for paths. Unset: either works.",
  ),
  MAX_CONNECTIONS: withDefault(
    kinds.integer(16, 1_000_000),
    '4096',
    'The most connections at once, not counting websockets. An idle one makes way for a new one.',
  ),
  MAX_CONNECTIONS_PER_ADDRESS: withDefault(
    kinds.integer(8, 1_000_000),
    '1024',
    'The same for one address or IPv6 /64, which may have as many websockets too.',
  ),
  MAX_CONNECTIONS_PER_ACCOUNT: withDefault(
    kinds.integer(8, 1_000_000),
    '256',
    'The most requests that one account may have under way.',
  ),
  LOG_LEVEL: withDefault(
    kinds.oneOf('error', 'warn', 'info', 'http', 'verbose', 'debug', 'silly'),
    'info',
    'How much to log. From http on, every request gets a line.',
  ),
  LOG_FORMAT: withDefault(
    kinds.oneOf('text', 'json'),
    'text',
    'json writes one object a line, with the id of its trace.',
  ),
}

const https = {
  TLS: withDefault(
    kinds.oneOf('off', 'acme', 'local'),
    'off',
    "acme: get a certificate for PUBLIC_URL and renew it. local: be one's own authority, for a home network.",
  ),
  ANNOUNCE: withDefault(kinds.flag, 'false', 'Announce notewarden.local to the devices on this network, by mDNS.'),
  ACME_EMAIL: optional(kinds.mailAddress, 'A contact address for the authority.'),
  ACME_HTTP_PORT: withDefault(kinds.port, '80', 'Where plain HTTP arrives. It answers the authority, and redirects.'),
  ACME_DIRECTORY_URL: withDefault(
    kinds.httpUrl,
    'https://acme-v02.api.letsencrypt.org/directory',
    'The authority. TLS=acme accepts its terms of service.',
  ),
  ACME_TLS_CA_FILE: optional(kinds.text, "Your own authority for that address's certificate (PEM)."),
  ACME_EAB_KEY_ID: optional(kinds.text, 'The key ID, for an authority that demands external account binding.'),
  ACME_EAB_KEY: optional(kinds.text, 'The HMAC key that goes with it.'),
  TLS_CERT_FILE: optional(kinds.text, 'Serve HTTPS with this certificate chain (PEM). Reloaded when it changes.'),
  TLS_KEY_FILE: optional(kinds.text, 'The private key of that certificate (PEM).'),
}

const accounts = {
  REGISTRATION: optional(
    kinds.oneOf('open', 'invite', 'closed'),
    'Who may register: anyone (open), invited names (invite) or nobody (closed). Unset: as chosen on the admin page.',
  ),
  DISABLE_USER_REGISTRATION: withDefault(kinds.flag, 'false', 'true means closed, unless REGISTRATION is set.'),
  DEFAULT_PLAN: withDefault(
    kinds.oneOf('PRO_PLAN', 'PLUS_PLAN', 'none'),
    'PRO_PLAN',
    'What an account without a plan of its own has.',
  ),
  ACCESS_TOKEN_AGE: withDefault(kinds.seconds(1), '5184000', 'Seconds until an app must refresh its session.'),
  REFRESH_TOKEN_AGE: withDefault(kinds.seconds(1), '31556926', 'Seconds until a session that is not refreshed ends.'),
  EPHEMERAL_SESSION_AGE: withDefault(kinds.seconds(1), '259200', 'The same, when "Stay signed in" was not ticked.'),
  MAX_LOGIN_ATTEMPTS: withDefault(
    kinds.integer(1, 1_000_000),
    '6',
    'Wrong passwords or codes for one account from one address before it must wait.',
  ),
  FAILED_LOGIN_LOCKOUT: withDefault(kinds.seconds(1), '3600', 'The longest such wait. Waits start at 30 s and double.'),
  WEB_APP: withDefault(kinds.flag, 'true', "false turns off the notes app at the server's address."),
  RATE_LIMITS: withDefault(kinds.flag, 'true', 'false lifts the per-address limits, for tests and benchmarks.'),
  REQUIRE_SERVER_PASSWORD: withDefault(
    kinds.flag,
    'true',
    'Demand the password before an account is weakened or deleted. Old apps do not send it.',
  ),
  U2F_RELYING_PARTY_ID: withDefault(
    kinds.domain,
    'app.standardnotes.com',
    "The web app's host, to which security keys are bound. Keys added under another value stop working.",
  ),
  U2F_RELYING_PARTY_NAME: withDefault(kinds.text, 'Notewarden', 'The name that a browser shows when a key is added.'),
  U2F_EXPECTED_ORIGIN: withDefault(
    kinds.appOrigins,
    'https://app.standardnotes.com,android:apk-key-hash:WD_EG0kMOAtW--nuRzgetO9T4DcZpVA_wfKdzY4okCo',
    'The apps in which security keys may be used.',
  ),
  U2F_REQUIRE_USER_VERIFICATION: withDefault(kinds.flag, 'false', "Demand a security key's PIN or fingerprint too."),
  PASSWORD_HASH_COST: withDefault(kinds.integer(4, 16), '11', 'The bcrypt cost of new password hashes.'),
}

const sync = {
  HTTP_REQUEST_PAYLOAD_LIMIT_MEGABYTES: withDefault(kinds.integer(1, 200), '50', 'The largest sync request, in MiB.'),
  CONTENT_SIZE_TRANSFER_LIMIT: withDefault(
    kinds.integer(1, 200_000_000),
    '10000000',
    'A page of a sync ends with the item that reaches this many bytes.',
  ),
  NOTES_QUOTA_MEGABYTES: withDefault(
    kinds.integer(0, 1_000_000_000),
    '10240',
    "The room for an account's notes and their history, in MiB. 0: no limit.",
  ),
  SHARE_LINKS: withDefault(kinds.flag, 'true', 'false stops serving share links, and lets nobody make one.'),
  BLOGS: withDefault(kinds.flag, 'false', 'true lets accounts publish notes, unencrypted, as blogs on this server.'),
  REVISIONS_FREQUENCY: withDefault(
    kinds.seconds(0),
    '300',
    'Seconds between revisions of a note that is being edited. A version that stood this long is always kept.',
  ),
  REVISIONS_RETENTION: withDefault(
    kinds.retentionRule,
    '7d:1h,30d:1d,365d:7d',
    'From each age on, keep one revision per spacing. The newest 20 of an item always stay.',
  ),
  REVISIONS_THIN_IMPORTED: withDefault(kinds.flag, 'false', 'Thin the revisions that were imported too.'),
  REVISIONS_AFTER_DELETION_DAYS: withDefault(
    kinds.integer(0, 36_500),
    '0',
    'Days for which the history of a permanently deleted note is kept.',
  ),
}

const files = {
  DISK_RESERVE_MEGABYTES: withDefault(
    kinds.integer(0, 1_000_000_000),
    '500',
    'Uploads and sign-ups stop when less disk space than this is free, so that notes go on syncing.',
  ),
  FILE_UPLOAD_PATH: optional(kinds.text, 'The folder for attachments. Unset: DATA_DIR/uploads.'),
  VALET_TOKEN_TTL: withDefault(kinds.seconds(1), '7200', 'Seconds for which a token for one file lasts.'),
  S3_BUCKET_NAME: optional(kinds.text, 'Keep attachments in this S3 bucket, which must exist, instead of a folder.'),
  S3_ENDPOINT: optional(kinds.httpUrl, 'The address of an S3-compatible store. Unset: Amazon S3.'),
  S3_TLS_CA_FILE: optional(kinds.text, "Your own authority for that store's certificate (PEM)."),
  S3_AWS_REGION: withDefault(kinds.text, 'us-east-1', 'The region of the bucket.'),
  S3_ACCESS_KEY_ID: optional(kinds.text, 'The access key for S3.'),
  S3_SECRET_ACCESS_KEY: optional(kinds.text, 'The secret of that access key.'),
}

const backups = {
  BACKUP_DIR: optional(
    kinds.text,
    'The folder for snapshots and backups; best on another disk. Unset: DATA_DIR/backups.',
  ),
  BACKUP_PASSPHRASE: optional(
    kinds.text,
    'Encrypts the files that "backup" writes, and every copy that leaves the machine.',
  ),
  SNAPSHOTS: withDefault(kinds.flag, 'true', 'Take a snapshot every day.'),
  SNAPSHOTS_DAILY: withDefault(kinds.integer(1, 1000), '7', 'For how many days a snapshot is kept.'),
  SNAPSHOTS_WEEKLY: withDefault(kinds.integer(0, 1000), '4', 'For how many weeks one is kept.'),
  SNAPSHOTS_MONTHLY: withDefault(kinds.integer(0, 1000), '3', 'For how many months one is kept.'),
  SNAPSHOTS_COPY_BUCKET: withDefault(
    kinds.flag,
    'false',
    'With attachments in S3, copy them to the disk for the snapshots.',
  ),
  WEEKLY_VERIFICATION: withDefault(
    kinds.flag,
    'true',
    'Check the newest snapshot, the attachments and the off-site copy every week. That downloads them.',
  ),
  S3_BACKUP_BUCKET_NAME: optional(
    kinds.text,
    'Copy each snapshot to this bucket. Needs BACKUP_PASSPHRASE and the S3 keys.',
  ),
}

const offsite = {
  OFFSITE_URL: optional(
    kinds.offsitePlace,
    'Keep a sealed copy of everything at s3://bucket/prefix, a WebDAV address or a folder. Needs BACKUP_PASSPHRASE.',
  ),
  OFFSITE_USERNAME: optional(kinds.text, 'The WebDAV user, or the access key for S3. Unset for S3: S3_ACCESS_KEY_ID.'),
  OFFSITE_PASSWORD: optional(kinds.text, "That user's password or key's secret. Unset for S3: S3_SECRET_ACCESS_KEY."),
  OFFSITE_S3_ENDPOINT: optional(kinds.httpUrl, "The store's address, if it is not S3_ENDPOINT."),
  OFFSITE_S3_REGION: optional(kinds.text, "The bucket's region, if it is not S3_AWS_REGION."),
  OFFSITE_TLS_CA_FILE: optional(kinds.text, "Your own authority for the target's certificate (PEM)."),
  OFFSITE_HISTORY_DAYS: withDefault(
    kinds.integer(1, 90),
    '7',
    'For how many days every moment can be restored. Older ones are thinned like the snapshots.',
  ),
  OFFSITE_ALERT_MINUTES: withDefault(kinds.integer(1, 10_080), '60', 'The lag at which the operator gets a mail.'),
}

const mail = {
  SMTP_URL: optional(kinds.smtpUrl, 'The mail server, such as smtps://user:password@host:465. Unset: no mail is sent.'),
  SMTP_PASSWORD: optional(kinds.text, 'For an SMTP_URL that has a user and no password.'),
  SMTP_TLS_CA_FILE: optional(kinds.text, "The mail server's self-signed certificate, or your own authority (PEM)."),
  EMAIL_FROM: optional(kinds.mailSender, "The sender. Unset: the SMTP user, or else notewarden at PUBLIC_URL's host."),
  OPERATOR_EMAIL: optional(
    kinds.mailAddress,
    "Who is told when the server needs attention. Unset: the sender's address.",
  ),
  EMAIL_ATTACHMENT_MAX_BYTE_SIZE: withDefault(
    kinds.integer(1000, 50_000_000),
    '10485760',
    'A backup by mail is split into files of at most this many bytes.',
  ),
}

const database = {
  DB_TYPE: withDefault(kinds.oneOf('sqlite', 'mysql'), 'sqlite', 'SQLite in DATA_DIR, or MySQL 8 or MariaDB 10.11+.'),
  DB_HOST: withDefault(
    kinds.text,
    '127.0.0.1',
    'The MySQL host, the path of its socket file, or the nodes of a Galera cluster with commas between them.',
  ),
  DB_PORT: withDefault(kinds.port, '3306', 'The MySQL port.'),
  DB_USERNAME: withDefault(kinds.text, 'notewarden', 'The MySQL user.'),
  DB_PASSWORD: optional(kinds.text, 'The password of the MySQL user.'),
  DB_DATABASE: withDefault(kinds.text, 'notewarden', 'The MySQL database, which must exist.'),
  DB_POOL_SIZE: withDefault(kinds.integer(1, 1000), '10', 'The most connections to MySQL that one process opens.'),
  DB_TLS: withDefault(
    kinds.oneOf('auto', 'off', 'required', 'verify-ca', 'verify'),
    'auto',
    'auto: TLS where it is offered. required: always. verify-ca also checks the authority, and verify the name too.',
  ),
  DB_TLS_CA_FILE: optional(kinds.text, "Your own authority for MySQL's certificate (PEM). Makes auto mean verify."),
  DB_TLS_CERT_FILE: optional(kinds.text, 'A client certificate (PEM), for a MySQL user that needs one.'),
  DB_TLS_KEY_FILE: optional(kinds.text, 'The private key of that client certificate (PEM).'),
  DB_REPLICA_HOST: optional(kinds.hostAndPort, 'A MySQL replica, for reading the content of revisions.'),
  DB_DEBUG_LEVEL: withDefault(
    kinds.oneOf('all', 'query', 'schema', 'error', 'warn', 'info', 'log', 'migration'),
    'error',
    'all or query logs every SQL statement, without its values, when LOG_LEVEL is debug.',
  ),
}

const services = {
  REDIS_URL: optional(kinds.redisUrl, 'Run as a gateway, three services and three workers. Needs DB_TYPE=mysql.'),
  REDIS_PASSWORD: optional(kinds.text, 'For a REDIS_URL that has no password.'),
  REDIS_TLS_CA_FILE: optional(kinds.text, "Your own authority for Redis's certificate (PEM), with rediss://."),
  REDIS_TLS_CERT_FILE: optional(kinds.text, 'A client certificate (PEM), for a Redis that demands one.'),
  REDIS_TLS_KEY_FILE: optional(kinds.text, 'The private key of that client certificate (PEM).'),
  REDIS_EVENTS_CHANNEL: withDefault(
    kinds.text,
    'events',
    'The pub/sub channel, and the prefix of every key. Installations that share a Redis each need their own.',
  ),
  AUTH_SERVER_URL: withDefault(kinds.origins, 'http://127.0.0.1:3101', 'Where a gateway finds the copies of auth.'),
  SYNCING_SERVER_JS_URL: withDefault(kinds.origins, 'http://127.0.0.1:3102', 'The same for syncing-server.'),
  FILES_SERVICE_URL: withDefault(kinds.origins, 'http://127.0.0.1:3103', 'The same for files. The apps never see it.'),
  SERVICE_BIND_ADDRESS: withDefault(kinds.ipAddress, '127.0.0.1', 'Where auth, syncing-server and files listen.'),
  PORT: optional(kinds.port, 'The port of a service started by itself. Unset: that of its first address above.'),
  AUTH_JWT_TTL: withDefault(kinds.seconds(2), '60', 'Seconds for which a token from a gateway to a service lasts.'),
}

// All but the switches are plain text, because an official server's .env may hold anything under these names.
const events = {
  EVENT_TRANSPORT: withDefault(
    kinds.oneOf('built-in', 'sqs'),
    'built-in',
    'What wakes the workers. built-in: the process itself, or Redis. sqs: an SNS topic and its queues.',
  ),
  SNS_TOPIC_ARN: optional(kinds.text, 'The topic.'),
  SNS_AWS_REGION: optional(kinds.text, 'Its region. Unset: the one in its ARN.'),
  SNS_ENDPOINT: optional(kinds.text, 'The address of a stand-in for SNS. Unset: AWS.'),
  SQS_QUEUE_URL: optional(kinds.text, "A worker's queue. {service} stands for auth, syncing-server or files."),
  SQS_AWS_REGION: optional(kinds.text, "Its region. Unset: the topic's."),
  SQS_ENDPOINT: optional(kinds.text, "The address of a stand-in for SQS. Unset: the queue's own host."),
}

const traces = {
  OTEL_TRACES: withDefault(kinds.flag, 'false', 'Send traces by OpenTelemetry. Needs the next setting.'),
  OTEL_EXPORTER_OTLP_ENDPOINT: optional(kinds.text, 'The collector, such as http://127.0.0.1:4318.'),
  OTEL_EXPORTER_OTLP_PROTOCOL: optional(kinds.text, 'http/protobuf or http/json. Unset: the first.'),
  OTEL_EXPORTER_OTLP_HEADERS: optional(kinds.text, 'Headers for the collector, as name=value,name=value.'),
  OTEL_SERVICE_NAME: optional(kinds.text, 'One name for all processes. Unset: notewarden-PART for each.'),
  OTEL_RESOURCE_ATTRIBUTES: optional(kinds.text, 'More facts about this installation, as name=value,name=value.'),
  OTEL_TRACES_SAMPLER: optional(kinds.text, 'parentbased_traceidratio keeps a share of the traces. Unset: all.'),
  OTEL_TRACES_SAMPLER_ARG: optional(kinds.text, 'That share, such as 0.01.'),
}

const secrets = {
  AUTH_JWT_SECRET: optional(kinds.secret, 'Signs the tokens from a gateway to the services. Unset: generated.'),
  VALET_TOKEN_SECRET: optional(kinds.secret, 'Signs the tokens for files. Unset: generated.'),
  ADMIN_TOKEN: optional(kinds.secret, 'The bearer token of /admin/api. Unset: generated.'),
  ENCRYPTION_SERVER_KEY: optional(kinds.hexKey, 'Encrypts secret account settings at rest. Unset: generated.'),
  JWT_SECRET: optional(kinds.text, "The official server's, which keeps imported accounts below 004 signed in."),
  LEGACY_JWT_SECRET: optional(kinds.text, "A second such secret: the Rails server's SECRET_KEY_BASE."),
  PSEUDO_KEY_PARAMS_KEY: optional(kinds.text, 'Derives the answers for unknown account names. Unset: generated.'),
}

export const SETTING_GROUPS: Record<string, Record<string, Declaration<unknown>>> = {
  Server: server,
  HTTPS: https,
  Accounts: accounts,
  Sync: sync,
  Files: files,
  Backups: backups,
  'Off-site copy': offsite,
  Mail: mail,
  Database: database,
  Services: services,
  Events: events,
  Traces: traces,
  Secrets: secrets,
}

export const DECLARATIONS = {
  ...server,
  ...https,
  ...accounts,
  ...sync,
  ...files,
  ...backups,
  ...offsite,
  ...mail,
  ...database,
  ...services,
  ...events,
  ...traces,
  ...secrets,
}

export type SettingName = keyof typeof DECLARATIONS

export type Settings = {
  readonly [Name in SettingName]: (typeof DECLARATIONS)[Name] extends Declaration<infer Value> ? Value : never
}
