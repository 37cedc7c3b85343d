export { importInstallation, type ImportJob } from './import'
