/** In a trial no worker runs, so nothing is mailed or removed that going back could not undo. */
export function isTrial(): boolean {
  return process.env.NOTEWARDEN_TRIAL === 'true'
}
