import { parentPort, workerData } from 'node:worker_threads'
import type { Draft } from './draft'
import { toPostHtml } from './post-html'

parentPort?.postMessage(toPostHtml(workerData as Draft))
