export interface GivenValue {
  value: string
  /** As the operator wrote it. */
  name: string
  source: '.env' | 'the environment'
}
