import { readFileSync } from 'node:fs'
import type { Browser, BrowserContext, Page } from 'playwright-core'
import type { TestServer } from './test-server'

export { openBrowser } from './conformance/browser'

/** Uncaught errors and breaches of the content security policy, as they happen. */
export type AppPage = Page & { complaints: string[] }

interface Violation {
  id: string
  impact: string
  nodes: { html: string }[]
}

/** Another tab of the same profile. */
export async function openTab(profile: BrowserContext, url: string): Promise<AppPage> {
  const complaints: string[] = []
  const page = await profile.newPage()
  page.setDefaultTimeout(30_000)
  page.on('pageerror', (error) => complaints.push(error.message))
  page.on('console', (message) => /Security Policy|integrity/i.test(message.text()) && complaints.push(message.text()))
  await page.goto(url)
  return Object.assign(page, { complaints })
}

/** In a fresh profile. */
export async function openApp(browser: Browser, server: TestServer, url = `${server.url}/`): Promise<AppPage> {
  return openTab(await browser.newContext(), url)
}

export async function untilSynced(page: Page): Promise<void> {
  await page.getByText('Synced', { exact: true }).first().waitFor({ state: 'attached' })
}

export async function registerInApp(page: Page, email: string, password: string): Promise<void> {
  await page.getByRole('button', { name: 'Create an account' }).click()
  await page.getByLabel('Email').fill(email)
  await page.getByLabel('Password', { exact: true }).fill(password)
  await page.getByLabel('Repeat the password').fill(password)
  await page.getByRole('button', { name: 'Register' }).click()
  await untilSynced(page)
}

export async function submitSignIn(page: Page, email: string, password: string): Promise<void> {
  await page.getByLabel('Email').fill(email)
  await page.getByLabel('Password', { exact: true }).fill(password)
  await page.getByRole('button', { name: 'Sign in', exact: true }).click()
}

export async function signInInApp(page: Page, email: string, password: string): Promise<void> {
  await submitSignIn(page, email, password)
  await untilSynced(page)
}

/** Fails on whatever axe rates serious or critical. */
export async function expectAccessible(page: Page): Promise<void> {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'))
  const violations = await page.evaluate<Violation[]>('axe.run({ preload: false }).then((found) => found.violations)')
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`)).toEqual([])
}
