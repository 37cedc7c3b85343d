import { setImmediate as nextTurn } from 'node:timers/promises'
import { letOthersIn } from '../slices'
import { runAfterCommit } from './after-commit'
import type { Transaction } from './database'
import { Checkpoints } from './sqlite-checkpoints'
import { toReader, type SqliteConnection } from './sqlite-connection'

/** After this long a group commits, so that reads and the first answers do not wait for a long queue. */
const MAX_GROUP_MILLISECONDS = 15

/** Copying and deleting bind little, and are known by their time. */
const LARGE_GROUP = { characters: 2_000_000, milliseconds: 40 }

type Bracket = Record<'begin' | 'keep' | 'undo', string[]>

const UNDER_SAVEPOINT: Bracket = {
  begin: ['SAVEPOINT request'],
  keep: ['RELEASE request'],
  undo: ['ROLLBACK TO request', 'RELEASE request'],
}
/** A savepoint copies each page that is changed under it, and the first write of a group has nothing to keep. */
const AS_FIRST: Bracket = { begin: [], keep: [], undo: ['ROLLBACK', 'BEGIN IMMEDIATE'] }

interface Write {
  work: (transaction: Transaction) => Promise<unknown>
  resolve: (result: unknown) => void
  reject: (error: unknown) => void
}

/**
 * Runs transactions one after another on the one writing connection. Those that wait together share a commit, and so
 * one fsync. Each can be undone by itself, so that one that fails takes no other with it.
 */
export class SqliteWriteQueue {
  private readonly waiting: Write[] = []
  private draining: Promise<void> | undefined

  private readonly checkpoints: Checkpoints

  constructor(private readonly connection: SqliteConnection) {
    this.checkpoints = new Checkpoints(connection)
  }

  add<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ work, resolve: resolve as Write['resolve'], reject })
      this.draining ??= this.drain()
    })
  }

  async idle(): Promise<void> {
    await this.draining
    await this.checkpoints.idle()
  }

  private async drain(): Promise<void> {
    do {
      // Lets the requests that have already arrived join the group.
      await nextTurn()
      const wasLarge = await this.commitGroup()
      await this.checkpoints.afterCommit(wasLarge)
    } while (this.waiting.length > 0)
    this.draining = undefined
  }

  /** Resolves to whether the group was large. */
  private async commitGroup(): Promise<boolean> {
    const deadline = performance.now() + MAX_GROUP_MILLISECONDS
    const before = { ...this.connection.spent }
    let isLarge = false
    const group: Write[] = []
    const settlers: (() => void)[] = []
    try {
      for (let write = this.waiting.shift(); write !== undefined; write = this.waiting.shift()) {
        const isFirst = group.push(write) === 1
        if (isFirst) this.connection.run('BEGIN IMMEDIATE')
        settlers.push(await this.runWrite(write, isFirst ? AS_FIRST : UNDER_SAVEPOINT))
        if (performance.now() > deadline) break
      }
      const { spent } = this.connection
      isLarge =
        spent.characters - before.characters > LARGE_GROUP.characters ||
        spent.milliseconds - before.milliseconds > LARGE_GROUP.milliseconds
      await (isLarge ? this.checkpoints.beforeLargeCommit() : letOthersIn())
      this.connection.run('COMMIT')
    } catch (error) {
      for (const write of group) write.reject(error)
      if (this.connection.handle.inTransaction) this.connection.run('ROLLBACK')
      settlers.length = 0
    }
    for (const settle of settlers) settle()
    return isLarge
  }

  /** Resolves to what settles the write once the group has committed. */
  private async runWrite({ work, resolve, reject }: Write, { begin, keep, undo }: Bracket): Promise<() => void> {
    const actions: (() => void)[] = []
    for (const statement of begin) this.connection.run(statement)
    try {
      const result = await work(this.createTransaction(actions))
      for (const statement of keep) this.connection.run(statement)
      return () => {
        resolve(result)
        runAfterCommit(actions)
      }
    } catch (error) {
      // A full disk or an I/O error makes SQLite roll back the whole group.
      if (!this.connection.handle.inTransaction) throw error
      for (const statement of undo) this.connection.run(statement)
      return () => reject(error)
    }
  }

  private createTransaction(actions: (() => void)[]): Transaction {
    const { connection } = this
    return {
      ...toReader(connection),
      forUpdate: '',
      async run(statement, values) {
        await letOthersIn()
        return connection.run(statement, values)
      },
      insert: (entity, rows, onDuplicate = 'fail') => connection.insert(entity, rows, onDuplicate),
      afterCommit: (action) => actions.push(action),
    }
  }
}
