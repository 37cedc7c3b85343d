import { createRequire } from 'node:module'

/**
 * The notewarden command, under the name and in the place where it was released. The command is built on this package,
 * so it is found by its path when it is called, and never imported.
 */
export function main(argv: string[]): Promise<void> {
  const cli = createRequire(__filename)('../../cli/dist') as { main: typeof main }
  return cli.main(argv)
}
