// Receiving files, and making them fit to be served.
export { prepareMedia } from './prepare-media.js';
export { FIT_IMAGE, SHRINK_AVATAR } from './tasks.js';
export { UploadFolder, Uploads, type FieldUpload } from './uploads.js';
