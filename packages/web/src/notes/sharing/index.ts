import './sharing.css'

export { followSharedEdits } from './follow'
export { ShareDialog } from './share-dialog'
export { SharedLinks } from './shared-links'
