import { firstSliceOf, mapInTurn } from '@notewarden/platform'
import type { RawUpload } from '@notewarden/protocol'
import { writeOnClocks } from '../clock/clock'
import { MAX_LOADED_BYTES, MAX_STEPS_PER_SYNC, STEP, maxItemBytes } from '../limits'
import { beginStep, finishSteps, wellFormed } from './save-step'
import type { ParsedUpload, Save, SaveResult, Step } from './save-step'
import type { SharedCommits } from './shared-commits'
import { BudgetExhausted, lockStoredItems, type Loading } from './stored-items'
import { measureUpload, parseUpload } from './upload'

export function parseUploads({ context, client }: Save, raws: readonly RawUpload[]): Promise<ParsedUpload[]> {
  const maxBytes = maxItemBytes(context.database)
  return mapInTurn(raws, async (raw) => {
    const { contentBytes, echoBytes } = await measureUpload(raw)
    return { raw, bytes: echoBytes, upload: parseUpload(raw, contentBytes, maxBytes, client.isOldApp) }
  })
}

/** One transaction for the conflict check, the first of the uploads, their revisions, the quota and the clocks. */
function saveStep(
  save: Save,
  waiting: readonly ParsedUpload[],
  loadedBefore: Loading,
): Promise<Step & { loading: Loading }> {
  return writeOnClocks(save.context, async (write) => {
    const loading = { ...loadedBefore }
    const locked = await lockStoredItems(write, save.caller.userUuid, wellFormed(waiting), save.budget, loading)
    const step = await beginStep(save, write, waiting, locked)
    await finishSteps(write.transaction, [step])
    return { ...step, loading }
  })
}

function joined(earlier: SaveResult, later: SaveResult): SaveResult {
  return {
    saved: [...earlier.saved, ...later.saved],
    unsaved: [...earlier.unsaved, ...later.unsaved],
    noSpace: earlier.noSpace ?? later.noSpace,
    clockBefore: earlier.clockBefore,
    // When another device wrote in between, the token must stop before that. This one then gets its later writes back.
    clockAfter: later.clockBefore === earlier.clockAfter ? later.clockAfter : earlier.clockAfter,
  }
}

/**
 * An ordinary sync is one transaction. A larger one is several, so that others can write in between; if it is cut short,
 * its resend is answered as saved. `answerBytes` is what the answer may hold already.
 */
async function saveAlone(save: Save, uploads: readonly ParsedUpload[], answerBytes: number): Promise<SaveResult> {
  let loading: Loading = { bytes: answerBytes, hasLoaded: false }
  let result: SaveResult | undefined
  let next = 0
  let steps = 0
  do {
    const waiting = firstSliceOf(uploads.slice(next, next + STEP.count), STEP, ({ bytes }) => bytes)
    const attempt = (): ReturnType<typeof saveStep> => saveStep(save, waiting, loading)
    const step = await attempt().catch(async (error: unknown) => {
      if (!(error instanceof BudgetExhausted)) throw error
      // After a claim this large, no further one has to wait.
      await save.budget.claim(MAX_LOADED_BYTES)
      return attempt()
    })
    result = result === undefined ? step.result : joined(result, step.result)
    loading = step.loading
    next += step.handled
    steps++
  } while (next < uploads.length && steps < MAX_STEPS_PER_SYNC)
  return result
}

export async function saveUploads(
  save: Save & { sharedCommits: SharedCommits },
  uploads: readonly ParsedUpload[],
  answerBytes: number,
): Promise<SaveResult> {
  const shared = await save.sharedCommits.join({ save, uploads, answerBytes })
  const result = shared ?? (await saveAlone(save, uploads, answerBytes))
  result.saved.sort((a, b) => a.updated_at - b.updated_at)
  return result
}
