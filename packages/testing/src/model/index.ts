export { DELIVERIES } from './model-app'
export { WORLD, World } from './world'
