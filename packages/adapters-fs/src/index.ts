// Notes, records and blobs as files.
export { FileBlobStore } from './blobs/file-blob-store.js';
export { openFileStorage, peekAtRecord } from './file-storage.js';
export { isNoteFile } from './live/differences.js';
export { withDatabaseLossCheck } from './markdown-storage.js';
