import { currentShape, useServer } from '@notewarden/testing'
import { chooseStories, playStories } from '@notewarden/testing/dist/model/stories'

const stories = chooseStories(currentShape().name === 'services' ? 1 : 4, 100)
const server = useServer()

it(
  `loses no edit, leaks no note and brings every device level, in ${stories.runs} stories from seed ${stories.seed}`,
  () => playStories(server, stories, { strike: () => server.kill(), mend: () => server.restart() }),
  60_000 + stories.runs * 20_000,
)
