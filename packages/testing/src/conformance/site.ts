import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import express from 'express'
import { LOOPBACK } from '../processes'
import { cleanUpLater } from '../scratch'
import type { Suite } from './suite'

const SCRIPTS = [
  '/modules/chai/chai.js',
  '/mocha/vendor/chai-as-promised-built.js',
  '/modules/regenerator-runtime/runtime.js',
  '/modules/mocha/mocha.js',
  '/modules/chai-subset/lib/chai-subset.js',
  '/modules/sinon/pkg/sinon.js',
  '/modules/@standardnotes/sncrypto-web/dist/sncrypto-web.js',
  '/dist/snjs.js',
]

const PAGE = `<!doctype html>
<meta charset="utf-8">
<div id="mocha"></div>
${SCRIPTS.map((path) => `<script src="${path}"></script>`).join('\n')}`

const PLAN_GRANTER = `export const activatePremiumFeatures = (name, _id, plan, endsAt, uploadBytesLimit) =>
  window.grantPlan(name, { plan, endsAt, uploadBytesLimit })`

const NO_BILLING = `export const publishMockedEvent = () => Promise.reject(new Error('This server takes no billing events.'))`

function withDesktopApi({ library }: Suite): string {
  const source = readFileSync(join(library, 'mocha/lib/Applications.js'), 'utf8')
  if (!source.includes('ApiVersion.v0')) throw new Error('The suite no longer names its API version where it did.')
  return source.replace('ApiVersion.v0', 'ApiVersion.v1')
}

/** Serves the tests untouched. Only helpers that would reach for the vendor's test hooks are replaced. */
export async function serveSuite(suite: Suite, usesDesktopApi: boolean): Promise<string> {
  const helpers = {
    'HomeServer.js': PLAN_GRANTER,
    'Events.js': NO_BILLING,
    ...(usesDesktopApi && { 'Applications.js': withDesktopApi(suite) }),
  }
  const app = express().get('/mocha/', (_request, response) => void response.send(PAGE))
  for (const [name, source] of Object.entries(helpers)) {
    app.get(`/mocha/lib/${name}`, (_request, response) => void response.type('js').send(source))
  }
  const site = app.use('/modules', express.static(suite.modules)).use(express.static(suite.library)).listen(0, LOOPBACK)
  await once(site, 'listening')
  cleanUpLater(() => site.close().closeAllConnections())
  return `http://localhost:${(site.address() as AddressInfo).port}/mocha/`
}
