import { join } from 'node:path'
import { aNote, edited, scratchFolder, useServer } from '@notewarden/testing'

const server = useServer()

it('shows every item once, as a conflict, to just the devices that saw what a restore lost', async () => {
  const [ahead, behind] = await server.signedInDevices(2)
  await ahead.save(aNote({ content_type: 'SN|ItemsKey' }))
  const notes = [await ahead.save(aNote()), await ahead.save(aNote()), await ahead.save(aNote())]
  await behind.syncAll()
  const file = join(scratchFolder(), 'backup')
  await server.command(['backup', file])
  await ahead.save(edited(notes[0]))
  await server.stop()
  expect((await server.command(['restore', file])).stdout).toMatch(/^Restored/m)
  await server.restart()

  expect(await behind.sync()).toMatchObject({ retrieved_items: [], conflicts: [] })
  const newNote = await behind.save(aNote())
  const answers = []
  do answers.push(await ahead.sync([], { limit: 2 }))
  while (ahead.cursorToken)
  expect(answers.flatMap(({ conflicts }) => conflicts)).toMatchObject(
    notes.map(({ uuid, content }) => ({ type: 'sync_conflict', server_item: { uuid, content } })),
  )
  expect(answers.flatMap(({ retrieved_items }) => retrieved_items)).toMatchObject([{ uuid: newNote.uuid }])
  expect(await ahead.sync()).toMatchObject({ retrieved_items: [], conflicts: [] })
})
