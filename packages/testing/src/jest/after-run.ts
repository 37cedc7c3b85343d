import { removeSharedServers } from '../shared-servers'

export default removeSharedServers
