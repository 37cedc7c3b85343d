import { OfficialApp, totpCode, useServer } from '@notewarden/testing'

const server = useServer()

const [EMAIL, PASSWORD] = ['two-factor@example.com', 'correct horse battery']

it('lets the official library enrol TOTP, sign in with it, and sign in with a recovery code', async () => {
  const laptop = await OfficialApp.launch(server)
  await laptop.register(EMAIL, PASSWORD)
  await laptop.writeNote('Title', 'Behind two factors')
  await laptop.sync()
  const { mfa, getRecoveryCodes } = laptop.application
  const secret = await mfa.generateMfaSecret()
  await mfa.enableMfa(secret, totpCode(secret))
  expect(await mfa.isMfaActivated()).toBe(true)

  const phone = await OfficialApp.launch(server, '20200115')
  phone.answerPrompt = () => totpCode(secret)
  await phone.signIn(EMAIL, PASSWORD)
  expect(phone.page.requests).toContain('POST /v2/login-params 401')
  expect(phone.notes()).toEqual(laptop.notes())

  const recoveryCodes = (await getRecoveryCodes.execute({ password: PASSWORD })).getValue()
  const spare = await OfficialApp.launch(server)
  const result = await spare.application.signInWithRecoveryCodes.execute({
    recoveryCodes,
    username: EMAIL,
    password: PASSWORD,
  })
  expect(result.isFailed()).toBe(false)
  await spare.sync()
  expect(spare.notes()).toMatchObject([{ text: 'Behind two factors' }])
  expect(await mfa.isMfaActivated()).toBe(false)
})
