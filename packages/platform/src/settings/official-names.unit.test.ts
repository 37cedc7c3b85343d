import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '@notewarden/testing'
import { loadSettings } from './load-settings'

const KEY = 'ab'.repeat(32)

function load(lines, environment = {}) {
  const home = scratchFolder()
  writeFileSync(join(home, '.env'), lines.replace(/\s+/g, '\n'))
  return loadSettings({ home, environment })
}

it("reads the container set-up's file", () => {
  const { settings, warnings } = load(`DB_HOST=db DB_TYPE=mysql REDIS_HOST=cache CACHE_TYPE=redis AUTH_JWT_SECRET=${KEY}
    AUTH_SERVER_ENCRYPTION_SERVER_KEY=${KEY} AUTH_SERVER_DISABLE_USER_REGISTRATION=true COOKIE_DOMAIN=example.com
    PUBLIC_FILES_SERVER_URL=http://localhost:3125 AUTH_SERVER_PORT=3103 AUTH_SERVER_URL=http://auth:3000`)
  expect(settings).toMatchObject({
    AUTH_JWT_SECRET: KEY,
    ENCRYPTION_SERVER_KEY: KEY,
    DISABLE_USER_REGISTRATION: true,
    FILES_SERVER_URL: undefined,
    EXPOSED_PORT: 3000,
    AUTH_SERVER_URL: ['http://auth:3000'],
  })
  expect(warnings).toEqual([
    expect.stringContaining('remove DB_TYPE'),
    expect.stringMatching(/: REDIS_HOST, CACHE_TYPE, COOKIE_DOMAIN, AUTH_SERVER_PORT, PUBLIC_FILES_SERVER_URL\.$/),
  ])
})

it("reads the home server's file, and signs with none of its weak secrets", () => {
  const { settings, warnings } =
    load(`PORT=3200 JWT_SECRET=a AUTH_JWT_SECRET=b VALET_TOKEN_SECRET=change-me-to-something-long
    DB_TYPE=sqlite REDIS_URL=redis://localhost DB_SQLITE_DATABASE_PATH=x FILES_SERVER_URL=https://notes.example.com`)
  expect(settings).toMatchObject({
    EXPOSED_PORT: 3200,
    JWT_SECRET: 'a',
    LEGACY_JWT_SECRET: 'b',
    AUTH_JWT_SECRET: undefined,
    VALET_TOKEN_SECRET: undefined,
    REDIS_URL: undefined,
    FILES_SERVER_URL: 'https://notes.example.com',
  })
  expect(warnings).toEqual([
    expect.stringMatching(/: AUTH_JWT_SECRET, VALET_TOKEN_SECRET\.$/),
    expect.stringMatching(/: DB_SQLITE_DATABASE_PATH, REDIS_URL\.$/),
  ])
})

it("reads the Rails server's file", () => {
  const { settings, warnings } = load('SECRET_KEY_BASE=s RAILS_ENV=production DB_CONNECTION=mysql DB_HOST=db')
  expect(settings).toMatchObject({ LEGACY_JWT_SECRET: 's', DB_TYPE: 'sqlite' })
  expect(warnings).toEqual([expect.stringMatching(/: RAILS_ENV, DB_CONNECTION, DB_HOST\.$/)])
})

it('reads the file of the set-up with several containers, which has no DB_TYPE', () => {
  const { settings, warnings } = load(`NODE_ENV=production AUTH_JWT_SECRET=${KEY} EXPOSED_PORT=127.0.0.1:3400 DB_HOST=db
    DB_REPLICA_HOST=db DB_DEBUG_LEVEL=all DB_POOL_SIZE=30 REDIS_URL=redis://cache REDIS_EVENTS_CHANNEL=events
    S3_BACKUP_BUCKET_NAME=theirs EXPOSED_FILES_SERVER_PORT=3401 FILES_SERVER_URL=http://localhost:3401
    REVISIONS_DB_HOST=revisions-db AUTH_SERVER_URL=http://auth:3000 TZ=Europe/Berlin`)
  expect(settings).toMatchObject({
    DB_TYPE: 'sqlite',
    BIND_ADDRESS: '127.0.0.1',
    EXPOSED_PORT: 3400,
    REDIS_URL: undefined,
    FILES_SERVER_URL: undefined,
    S3_BACKUP_BUCKET_NAME: undefined,
  })
  expect(warnings).toEqual([expect.stringMatching(/not needed.*REVISIONS_DB_HOST.*REDIS_URL/)])
  expect(load('NODE_ENV=production REDIS_URL=redis://cache').settings.REDIS_URL).toBeUndefined()
})

it('prefers the environment, then our own name, and blames the name that was written', () => {
  const file = 'AUTH_SERVER_LOG_LEVEL=debug LOG_LEVEL=warn'
  expect(load(file).settings.LOG_LEVEL).toBe('warn')
  expect(load(file, { API_GATEWAY_LOG_LEVEL: 'error' }).settings.LOG_LEVEL).toBe('error')
  expect(() => load('AUTH_SERVER_ACCESS_TOKEN_AGE=long')).toThrow('AUTH_SERVER_ACCESS_TOKEN_AGE in .env must be')
})

it('still refuses a short secret in a file that is not an official one', () => {
  expect(() => load('AUTH_JWT_SECRET=short')).toThrow('at least 16 characters')
})
