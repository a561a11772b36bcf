// Uploaded files, and the port that stores their bytes.
export {
  blobIdOf,
  blobPath,
  noSuchBlob,
  type BlobStore,
  type ByteRange,
  type Bytes,
  type StoredBlob,
} from './blob-store.js';
export { MediaService, pathsOf } from './media-service.js';
export {
  ATTACHMENT_KINDS,
  kindOf,
  mediaIdsIn,
  mediaIdsOf,
  type AttachmentKind,
  type Media,
  type PreparedMedia,
  type Upload,
} from './media.js';
export { MemoryBlobStore } from './memory-blob-store.js';
export { bodyOf } from './response-body.js';
