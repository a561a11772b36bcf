export { FileBlobStore } from './blobs/file-blob-store.js';
export { openFileStorage } from './file-storage.js';
export { withMarkdownFolder } from './notes/markdown-folder.js';
