// A blob store in an S3 bucket.
export { S3BlobStore, type Bucket } from './s3-blob-store.js';
