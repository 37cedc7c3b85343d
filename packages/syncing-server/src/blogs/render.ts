import { once } from 'node:events'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import { BadRequest, Lane, errorCode } from '@notewarden/platform'
import type { Draft, Rendered, Rendering } from './draft'

const DEADLINE_SECONDS = 20
const MAX_HEAP_MEGABYTES = 128

const oneAtATime = new Lane(1)

async function renderInThread(draft: Draft): Promise<Rendering> {
  const resourceLimits = { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES }
  const worker = new Worker(join(__dirname, 'render-worker.js'), { workerData: draft, resourceLimits })
  try {
    const [rendering] = (await once(worker, 'message', { signal: AbortSignal.timeout(DEADLINE_SECONDS * 1000) })) as [
      Rendering,
    ]
    return rendering
  } catch (error) {
    if (!['ABORT_ERR', 'ERR_WORKER_OUT_OF_MEMORY'].includes(errorCode(error) ?? '')) throw error
    return {
      refusal: `This note takes more than ${DEADLINE_SECONDS} seconds or ${MAX_HEAP_MEGABYTES} MB to lay out. Publish it in parts.`,
    }
  } finally {
    await worker.terminate()
  }
}

/** In a thread, where a text that is hard to parse delays no sync, and the parser's memory is given back afterwards. */
export async function render(userUuid: string, draft: Draft): Promise<Rendered> {
  await oneAtATime.enter(userUuid)
  const rendering = await renderInThread(draft).finally(() => oneAtATime.leave())
  if ('refusal' in rendering) throw new BadRequest(rendering.refusal)
  return rendering
}
