import { BackupRunner } from '#backup';
import { token, type Container } from './container.js';
import { CLOCK, LOG, SETTINGS, STORAGE } from './tokens.js';

/** False if the data is in a host's own stores, which a snapshot would lack. */
export const CAN_BACK_UP = token<boolean>('can back up');

/** `hasHostStores` says that the program which embeds the site gave it a storage or a blob store. */
export function provideBackups(container: Container, hasHostStores: boolean): void {
  container.provideWith(
    BackupRunner,
    { settings: SETTINGS, storage: STORAGE, clock: CLOCK, log: LOG },
    ({ settings, ...parts }) => {
      const { backupTarget: destination, backupKeep: keep, vaultToken, backupKeys } = settings;
      return new BackupRunner({ ...parts, paths: settings, destination, keep, vaultToken, backupKeys });
    },
  );
  // A host that names a target vouches that its stores are where the settings say.
  container.provideWith(
    CAN_BACK_UP,
    { settings: SETTINGS },
    ({ settings }) => !hasHostStores || Boolean(settings.backupTarget),
  );
}
