import { hasPrograms } from './programs'

/** One way to run the server. Every behaviour test runs once in each. */
export interface Shape {
  name: 'sqlite' | 'mysql' | 'services'
  database: 'sqlite' | 'mysql'
  programs: string[]
  /** The module in `jest/` that starts those programs. */
  setup?: string
}

const MARIADB = ['mariadbd', 'mariadb-install-db']
const SQLITE: Shape = { name: 'sqlite', database: 'sqlite', programs: [] }
const SHAPES: Shape[] = [
  SQLITE,
  { name: 'mysql', database: 'mysql', programs: MARIADB, setup: 'start-mariadb' },
  {
    name: 'services',
    database: 'mysql',
    programs: [...MARIADB, 'redis-server', 'redis-cli'],
    setup: 'start-mariadb-and-redis',
  },
]

export function runnableShapes(names: readonly string[] = SHAPES.map(({ name }) => name)): Shape[] {
  return SHAPES.filter(({ name, programs }) => names.includes(name) && hasPrograms(name, programs))
}

export function currentShape(): Shape {
  const { notewardenShape } = globalThis as { notewardenShape?: string }
  return SHAPES.find(({ name }) => name === notewardenShape) ?? SQLITE
}
