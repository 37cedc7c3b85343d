import { randomUUID } from 'node:crypto'
import type { Operation } from '../api-description'
import type { Answer, RequestOptions } from '../http'
import { SETTING_NAME, type Actor, type Scene } from './scene'

export interface Request extends Omit<RequestOptions, 'token'> {
  /** Laid over those of `defaultParams`. */
  params?: Record<string, string>
  query?: Record<string, string>
}

/** One way to aim a route at the victim. */
export interface Attempt {
  /** Gives the victim what only this route needs, and adds it to the scene's `params` and `secrets`. */
  arrange?: (scene: Scene) => Promise<void>
  /** Left out when the path says it all. It must prove nothing that the actor cannot. */
  request?: (scene: Scene, actor: Actor) => Request | Promise<Request>
  /** Others are not refused: the route is public, or answers for their own account. */
  open?: true
  /** The victim by default. */
  rightful?: (scene: Scene) => Actor
  /** What the rightful caller gets, when it is no success. */
  status?: number
}

/** By `METHOD /path`, as the OpenAPI document spells it. */
export type AccessTable = Record<string, Attempt | Attempt[]>

export function forEach(routes: readonly string[], row: Attempt | Attempt[]): AccessTable {
  return Object.fromEntries(routes.map((route) => [route, row]))
}

export function defaultParams(scene: Scene): Record<string, string> {
  return {
    ownUuid: scene.victim.userUuid,
    email: scene.victim.email,
    sessionUuid: scene.otherSession.sessionUuid,
    name: SETTING_NAME,
    itemUuid: scene.note.uuid,
    revisionUuid: scene.note.revisionUuid,
    vaultUuid: scene.vault.uuid,
    userUuid: scene.member.userUuid,
    inviteUuid: scene.invite.uuid,
    messageUuid: scene.messageUuid,
  }
}

export interface Exchange {
  request: Request
  answer: Answer
  /** The path and the body, which an answer may repeat. */
  sent: string
}

export async function perform(scene: Scene, operation: Operation, attempt: Attempt, actor: Actor): Promise<Exchange> {
  const request = (await attempt.request?.(scene, actor)) ?? {}
  const params = { ...defaultParams(scene), ...scene.params, ...request.params }
  const path = operation.path.replace(/\{(\w+)\}/g, (_, name: string) =>
    encodeURIComponent(params[name] ?? randomUUID()),
  )
  const url = request.query ? `${path}?${new URLSearchParams(request.query).toString()}` : path
  const answer = await scene.server.request(operation.method, url, { ...request, token: actor.token })
  return { request, answer, sent: decodeURIComponent(url) + JSON.stringify(request.body) }
}
