export interface RunningServer {
  /** Answers the requests in flight first. */
  stop(): Promise<void>
}
