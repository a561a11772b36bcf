// S3-compatible buckets, and a blob store in one.
export { BucketClient, unlessMissing } from './bucket-client.js';
export { bucketAt, isBucketTarget, type Bucket, type BucketKeys } from './bucket.js';
export { S3BlobStore } from './s3-blob-store.js';
export { withSpooled } from './spool.js';
