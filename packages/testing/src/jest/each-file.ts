import { cleanUp } from '../scratch'

afterAll(cleanUp)
