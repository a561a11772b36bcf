import { FolderTarget } from './folder-target.js';
import type { BackupTarget } from './target.js';
import { VaultClient } from './vault-client.js';

export function isVault(where: string): boolean {
  return /^https?:\/\//i.test(where);
}

/** Opens the target at `where`, which is a folder or the URL of a vault. */
export function openTarget(where: string, vaultToken?: string): BackupTarget {
  if (!isVault(where)) return new FolderTarget(where);
  if (!vaultToken) throw new Error("Set VAULT_TOKEN to the vault's token.");
  return new VaultClient(where, vaultToken);
}
