export { importInstallation, type ImportJob } from './import'
export { addUploads } from './add-uploads'
