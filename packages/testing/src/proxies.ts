import { chmodSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { TestCertificate } from './certificates'
import { LOOPBACK, findProgram } from './processes'

export const PROXY_PROGRAMS = ['caddy', 'nginx', 'apache2', 'traefik/traefik']

/** Moves a recipe to a loopback port with a test's certificate, and gives the command that runs it. */
type Configure = (recipe: string, folder: string, port: number, certificate: TestCertificate) => [string, string[]]

// Keeps Caddy on loopback, and away from ACME, OCSP, its admin port and the system's trust store.
const CADDY_OFFLINE = '{\nadmin off\nauto_https off\nocsp_stapling off\nskip_install_trust\ndefault_bind 127.0.0.1\n}\n'

const caddy: Configure = (recipe, folder, port, { certFile, keyFile }) => {
  const site = recipe.replace(/^notes\.example\.org \{/m, `https://localhost:${port} {\ntls ${certFile} ${keyFile}`)
  writeFileSync(join(folder, 'Caddyfile'), CADDY_OFFLINE + site)
  const homes = ['HOME', 'XDG_DATA_HOME', 'XDG_CONFIG_HOME'].map((name) => `${name}=${folder}`)
  return ['env', [...homes, findProgram('caddy') ?? 'caddy', 'run', '--config', join(folder, 'Caddyfile')]]
}

function withCertificate(recipe: string, { certFile, keyFile }: TestCertificate): string {
  return recipe.replace(/\S+fullchain\.pem/, certFile).replace(/\S+privkey\.pem/, keyFile)
}

const nginx: Configure = (recipe, folder, port, certificate) => {
  const site = withCertificate(recipe, certificate).replace('listen 443', `listen ${LOOPBACK}:${port}`)
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${folder};`)
  const main = `daemon off; master_process off; pid ${folder}/pid; events {}`
  const cache = `proxy_cache_path ${folder}/cache keys_zone=pages:1m;`
  writeFileSync(join(folder, 'nginx.conf'), `${main} http { access_log off; ${cache} ${paths.join(' ')}\n${site} }`)
  return ['nginx', ['-e', 'stderr', '-c', join(folder, 'nginx.conf')]]
}

const apache: Configure = (recipe, folder, port, certificate) => {
  const modules = ['mpm_event', 'authz_core', 'ssl', 'proxy', 'proxy_http', 'headers']
  const lines = [
    ...modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    `ServerName localhost\nListen ${LOOPBACK}:${port} https\nPidFile pid\nErrorLog log\nDefaultRuntimeDir ${folder}`,
    withCertificate(recipe, certificate).replace('*:443', `*:${port}`),
  ]
  writeFileSync(join(folder, 'apache.conf'), lines.join('\n'))
  // Started as root, it goes on as another user.
  chmodSync(folder, 0o755)
  // -X: one process, which ends with one signal.
  return ['apache2', ['-X', '-d', folder, '-f', join(folder, 'apache.conf')]]
}

const traefik: Configure = (recipe, folder, port, { certFile, keyFile }) => {
  const site = recipe.replace('`notes.example.org`', '`localhost`').replace(/tls:\s+certResolver: \w+/, 'tls: {}')
  const tls = `tls:\n  certificates:\n    - { certFile: ${certFile}, keyFile: ${keyFile} }\n`
  writeFileSync(join(folder, 'site.yml'), site + tls)
  const offline = ['--global.checkNewVersion=false', '--global.sendAnonymousUsage=false']
  const entry = `--entryPoints.websecure.address=${LOOPBACK}:${port}`
  return ['traefik/traefik', [...offline, entry, `--providers.file.filename=${folder}/site.yml`]]
}

export function configurerOf(recipeName: string): Configure {
  const known = Object.entries({ nginx, apache, traefik })
  return known.find(([name]) => recipeName.includes(name))?.[1] ?? caddy
}
