/** What is wrong with a source, worded to follow its name: "is empty. Make the dump again." */
export class Refusal extends Error {}

export const DUMP_AGAIN = 'Make the dump again, and check that the command ends without an error.'

export const GIVE_A_SOURCE = "Give the official home server's data folder, a dump by mysqldump or a mysql:// URL."

export function cutShort(sign: string): Refusal {
  return new Refusal(`is cut short: ${sign}. ${DUMP_AGAIN}`)
}

export function ownDatabase(): Refusal {
  return new Refusal(
    "is a Notewarden database, not the official server's. Move it with the backup and restore commands.",
  )
}

/** Text from a source, made safe to show on a terminal. */
export function excerpt(text: string): string {
  return text.slice(0, 200).replace(/[^ -~]/g, '?')
}
