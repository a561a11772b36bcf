// The entry point `starpunk/adapters-s3`. Whatever is exported here has to keep working for good.
export { S3BlobStore, type Bucket } from './s3-blob-store.js';
