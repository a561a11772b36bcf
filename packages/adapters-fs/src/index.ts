export { withMarkdownFolder, type MarkdownFolderOptions } from './notes/markdown-folder.js';
export { FileBlobStore, type FileBlob, type FileBlobOptions } from './blobs/file-blob-store.js';
