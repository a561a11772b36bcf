// Receiving files, and making them fit to be served.
export { SHRINK_AVATAR } from './avatar-task.js';
export { prepareMedia } from './prepare-media.js';
export { UploadFolder, Uploads, type FieldUpload } from './uploads.js';
