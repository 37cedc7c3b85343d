import { deriveRootKey, type Derive, type Derived } from '@notewarden/client'

export type WorkerMessage = 'ready' | { derived: Derived } | { problem: string }

function answer(message: WorkerMessage): void {
  postMessage(message)
}

addEventListener('message', ({ data }: MessageEvent<Parameters<Derive>>) => {
  deriveRootKey(...data).then(
    (derived) => answer({ derived }),
    (error: Error) => answer({ problem: error.message }),
  )
})
answer('ready')
