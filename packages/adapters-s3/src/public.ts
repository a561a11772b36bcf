// The entry point `starpunk/adapters-s3`. Whatever is exported here has to keep working for good.
export type { Bucket } from './bucket.js';
export { S3BlobStore } from './s3-blob-store.js';
