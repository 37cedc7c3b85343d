import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PROJECT_FOLDER } from '@notewarden/platform/installation'
import { anInstallation, eventually, findProgram, getSecurely, hasPrograms, scratchFolder } from '@notewarden/testing'
import { parse } from 'yaml'

const RULES = join(PROJECT_FOLDER, 'recipes/prometheus/alerts.yml')
const alerts = parse(readFileSync(RULES, 'utf8')).groups.flatMap(({ rules }) => rules)
const dashboard = JSON.parse(readFileSync(join(PROJECT_FOLDER, 'recipes/grafana/dashboard.json'), 'utf8'))
const queries = dashboard.panels.flatMap(({ targets }) => targets.map(({ expr }) => expr))
const withPromtool = hasPrograms('Prometheus', ['promtool']) ? describe : describe.skip

function promtool(args, content) {
  const file = join(scratchFolder(), 'input.yml')
  writeFileSync(file, JSON.stringify(content))
  return execFileSync(findProgram('promtool'), [...args, file], { encoding: 'utf8' })
}

it('names only metrics that the server gives', async () => {
  const { notewarden, port } = await anInstallation()
  const ADMIN_TOKEN = 'a-made-up-admin-token'
  await notewarden('start', {
    OFFSITE_URL: scratchFolder(),
    BACKUP_PASSPHRASE: 'made-up words',
    TLS: 'local',
    ADMIN_TOKEN,
  })
  const asAdmin = {
    port,
    path: '/metrics',
    rejectUnauthorized: false,
    headers: { Authorization: `Bearer ${ADMIN_TOKEN}` },
  }
  const named = new Set([...alerts.map(({ expr }) => expr), ...queries].join(' ').match(/\b(notewarden|process)_\w+/g))
  // Only a cluster has this one, and its tests look for it.
  expect(named.delete('notewarden_database_node_up')).toBe(true)
  expect(named.size).toBeGreaterThan(15)
  await eventually(async () => {
    const given = (await getSecurely(asAdmin)).text.match(/^\w+/gm)
    expect([...named].filter((name) => !given.includes(name))).toEqual([])
  })
})

withPromtool('promtool', () => {
  it("takes the dashboard's queries", () => {
    const rules = queries.map((expr, index) => ({
      record: `panel${index}`,
      expr: expr.replace('$__rate_interval', '5m'),
    }))
    expect(promtool(['check', 'rules'], { groups: [{ name: 'panels', rules }] })).toContain(
      `${queries.length} rules found`,
    )
  })

  it('fires every alert on a sick server, and none on a healthy one', () => {
    const states = {
      'up{job="notewarden"}': ['1+0', '0+0'],
      notewarden_up: ['1+0', '0+0'],
      notewarden_database_node_up: ['1+0', '0+0'],
      'notewarden_http_requests_total{status="200"}': ['0+100', '0+100'],
      'notewarden_http_requests_total{status="503"}': ['0+1', '0+10'],
      notewarden_worker_lag_seconds: ['2+0', '700+0'],
      notewarden_events_failing: ['0+0', '1+0'],
      notewarden_offsite_lag_seconds: ['1+0', '4000+0'],
      notewarden_offsite_failing: ['0+0', '1+0'],
      notewarden_certificate_failing: ['0+0', '1+0'],
      notewarden_disk_available_bytes: ['5000000000+0', '1000+0'],
    }
    const tests = [[], [{ labels: '{}', value: alerts.length }]].map((exp_samples, state) => ({
      interval: '4m',
      input_series: Object.entries(states).map(([series, values]) => ({ series, values: `${values[state]}x400` })),
      promql_expr_test: [{ expr: 'count(ALERTS{alertstate="firing"})', eval_time: '25h', exp_samples }],
    }))
    expect(promtool(['test', 'rules'], { rule_files: [RULES], evaluation_interval: '4m', tests })).toContain('SUCCESS')
  })
})
