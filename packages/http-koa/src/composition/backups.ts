import { BackupRunner } from '#backup';
import type { Settings } from '#config';
import { token, type Container } from './container.js';
import { CLOCK, LOG, SETTINGS, STORAGE } from './tokens.js';

/** Where the site keeps something that a snapshot of the data folder would lack, if it does. */
export const KEPT_ELSEWHERE = token<string | undefined>('kept elsewhere');

/** `hasHostStores` says that the program which embeds the site gave it a storage or a blob store. */
export function provideBackups(container: Container, hasHostStores: boolean): void {
  container.provideWith(
    BackupRunner,
    { settings: SETTINGS, storage: STORAGE, clock: CLOCK, log: LOG },
    ({ settings, ...parts }) => {
      const { backupTarget: destination, backupKeep: keep, vaultToken } = settings;
      return new BackupRunner({ ...parts, paths: settings, destination, keep, vaultToken });
    },
  );
  container.provideWith(KEPT_ELSEWHERE, { settings: SETTINGS }, ({ settings }) =>
    placeOutside(settings, hasHostStores),
  );
}

function placeOutside(
  { storage, bucket, backupTarget }: Settings,
  hasHostStores: boolean,
): string | undefined {
  if (storage === 'postgres') return bucket ? 'PostgreSQL and an S3 bucket' : 'PostgreSQL';
  if (bucket) return 'an S3 bucket';
  // A host that names a target vouches that its stores are in the data folder.
  return hasHostStores && !backupTarget ? 'the storage of the program that runs it' : undefined;
}
