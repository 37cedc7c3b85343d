// Where MySQL and Redis are, for a program that loads neither driver.
export { mysqlPlace, mysqlPlaces } from '../database/mysql-target'
export { parseRedisUrl } from '../redis/address'
