import { compareSync, hashSync } from 'bcryptjs'

export type BcryptTask = { password: string; cost: number } | { password: string; hash: string }

export default function perform(task: BcryptTask): string | boolean {
  return 'hash' in task ? compareSync(task.password, task.hash) : hashSync(task.password, task.cost)
}
