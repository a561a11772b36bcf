import { quote } from '#core/errors';
import { httpUrl } from '#core/properties';

export interface Bucket {
  /** With the bucket's name in its host or its path. A folder may follow. */
  url: string;
  accessKeyId: string;
  secretAccessKey: string;
  /** `us-east-1` by default. */
  region?: string;
}

export type BucketKeys = Omit<Bucket, 'url'>;

/** Whether a target, of a backup or of the static copy, is written as a bucket. */
export function isBucketTarget(target: string): boolean {
  return /^s3:/i.test(target);
}

/** Reads a target such as `s3:https://s3.example.com/bucket/folder`. */
export function bucketAt(target: string, keys: BucketKeys | undefined): Bucket {
  const url = URL.parse(httpUrl(target.slice('s3:'.length)) ?? '');
  // Not quoted, since it may hold a secret.
  if (!url || url.username || url.search) {
    throw new Error('Write a bucket as s3: and its URL, such as s3:https://s3.example.com/bucket/folder.');
  }
  if (!keys) {
    throw new Error(`Set S3_ACCESS_KEY_ID and S3_SECRET_ACCESS_KEY for the bucket ${quote(url.href)}.`);
  }
  return { ...keys, url: url.href };
}
