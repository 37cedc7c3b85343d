import cors from 'cors'
import type { RequestHandler } from 'express'
import helmet from 'helmet'

const PREFLIGHT_SECONDS = 86_400

/**
 * The apps run at https:, file: and extension origins, and always fetch with credentials, which rules out `*`.
 * Echoing any origin is safe, because a page cannot borrow a token, and a cookie alone proves nothing.
 */
export function allowEveryApp(): RequestHandler {
  return cors({
    origin: true,
    credentials: true,
    maxAge: PREFLIGHT_SECONDS,
    exposedHeaders: ['Content-Range', 'Accept-Ranges', 'Retry-After'],
  })
}

/** Answers of the API are data: nothing in them may run, be framed or be kept. */
export function apiSecurityHeaders(): RequestHandler[] {
  return [
    helmet.xContentTypeOptions(),
    helmet.contentSecurityPolicy({
      useDefaults: false,
      directives: { defaultSrc: ["'none'"], frameAncestors: ["'none'"] },
    }),
    (_request, response, next) => {
      response.setHeader('Cache-Control', 'no-store')
      next()
    },
  ]
}
