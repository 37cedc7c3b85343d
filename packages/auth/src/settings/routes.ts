import { route, type Route } from '@notewarden/platform'
import { settingSchema, storableText, successSchema, uuidSchema, type Setting } from '@notewarden/protocol'
import { z } from 'zod'
import { stepUpOf } from '../passwords/passwords'
import type { AccountSettings, SettingFamily } from './account-settings'
import { rulesOf } from '../stored-settings/catalogue'
import type { SettingRow } from '../stored-settings/setting-store'

const nameParams = z.object({ name: z.string() })
const oneSettingSchema = successSchema.extend({ setting: settingSchema.optional() })

function toSetting({ uuid, name, value, created_at, updated_at }: SettingRow): Setting {
  return { uuid, name, value, createdAt: created_at, updatedAt: updated_at, sensitive: false }
}

function toAnswer(row: SettingRow): z.infer<typeof oneSettingSchema> {
  return { success: true, setting: rulesOf(row.name).sensitive ? undefined : toSetting(row) }
}

function readAndWrite(settings: AccountSettings, path: string, family: SettingFamily): Route[] {
  return [
    route({
      method: 'GET',
      path: `${path}/:name`,
      summary: `Read one ${family} setting; 400 when it is not set`,
      access: 'read',
      params: nameParams,
      answer: oneSettingSchema,
      handle: async (request) =>
        toAnswer(
          await settings.get(request.caller, request.params.name, family, stepUpOf(request), request.visit.publicUrl),
        ),
    }),
    route({
      method: 'PUT',
      path,
      summary: `Write one ${family} setting`,
      access: 'write',
      body: z.object({
        name: z.string(),
        value: storableText(16_384).nullable(),
        totpToken: z.string().max(256).nullish(),
      }),
      answer: oneSettingSchema,
      handle: async ({ caller, body }) => toAnswer(await settings.put(caller, body, family)),
    }),
  ]
}

export function settingRoutes(settings: AccountSettings): Route[] {
  return [
    ...readAndWrite(settings, '/v1/users/:ownUuid/settings', 'account'),
    ...readAndWrite(settings, '/v1/users/:ownUuid/subscription-settings', 'subscription'),
    route({
      method: 'GET',
      path: '/v1/users/:ownUuid/settings',
      summary: 'List the settings that are not sensitive',
      access: 'read',
      answer: successSchema.extend({ settings: z.array(settingSchema) }),
      handle: async ({ caller, visit }) => ({
        success: true as const,
        settings: (await settings.list(caller, visit.publicUrl)).map(toSetting),
      }),
    }),
    route({
      method: 'DELETE',
      path: '/v1/users/:ownUuid/settings/:name',
      summary: 'Delete one account setting; MFA_SECRET needs the x-server-password header',
      access: 'write',
      params: nameParams,
      answer: successSchema.extend({ settingName: z.string(), userUuid: uuidSchema }),
      async handle(request) {
        const { userUuid } = request.caller
        const settingName = await settings.delete(userUuid, request.params.name, stepUpOf(request))
        return { success: true as const, settingName, userUuid }
      },
    }),
  ]
}
