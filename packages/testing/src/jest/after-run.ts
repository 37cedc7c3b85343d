import { stopMariaDb } from '../mariadb'

export default stopMariaDb
