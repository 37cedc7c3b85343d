import { startMariaDb } from '../mariadb'

export default startMariaDb
