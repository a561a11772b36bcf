// The entry point `starpunk/adapters-fs`. Whatever is exported here has to keep working for good.
export { FileBlobStore, type FileBlob, type FileBlobOptions } from './blobs/file-blob-store.js';
export { openFileStorage, type FileStorageOptions } from './file-storage.js';
export { withMarkdownFolder } from './markdown-storage.js';
export type { MarkdownFolderOptions } from './notes/markdown-folder.js';
