import { bucketAt, isBucketTarget, type BucketKeys } from '#adapters-s3';
import { BucketTarget } from './bucket-target.js';
import { FolderTarget } from './folder-target.js';
import type { BackupTarget } from './target.js';
import { VaultClient } from './vault-client.js';

/** What a vault or a bucket asks for. */
export interface TargetAccess {
  vaultToken?: string;
  backupKeys?: BucketKeys;
}

export function isFolder(where: string): boolean {
  return !/^https?:\/\//i.test(where) && !isBucketTarget(where);
}

/** Opens a folder, the URL of a vault, or a bucket. The first two always check each file's hash, and a bucket if `isThorough`. */
export function openTarget(
  where: string,
  { vaultToken, backupKeys }: TargetAccess,
  isThorough = false,
): BackupTarget {
  if (isFolder(where)) return new FolderTarget(where);
  if (isBucketTarget(where)) return new BucketTarget(bucketAt(where, backupKeys), isThorough);
  if (!vaultToken) throw new Error("Set VAULT_TOKEN to the vault's token.");
  return new VaultClient(where, vaultToken);
}
