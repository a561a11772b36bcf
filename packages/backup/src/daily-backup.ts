import { DAY, type Clock } from '#core/clock';
import { messageOf } from '#core/errors';
import type { Log } from '#core/log';
import type { Storage } from '#core/storage';
import { backUp } from './back-up.js';
import { BackupStatusFile, type BackupStatus } from './backup-status.js';
import type { DataPaths } from './data-paths.js';
import { damageNotice } from './find-damage.js';
import { openTarget } from './open-target.js';
import { prune } from './prune.js';
import type { BackupTarget } from './target.js';

interface DailyBackupOptions {
  storage: Storage;
  paths: DataPaths;
  /** A folder, or the URL of a vault. */
  destination: string;
  vaultToken?: string;
  /** How many snapshots to keep. */
  keep: number;
  clock: Clock;
  log: Log;
}

/** Backs up and prunes if the last good backup is a day old, and records how that went. */
export async function backUpIfDue(options: DailyBackupOptions, signal: AbortSignal): Promise<void> {
  const { storage, paths, destination, vaultToken, clock, log } = options;
  const statusFile = new BackupStatusFile(paths.dataPath, destination);
  const status = await statusFile.read();
  const errorNow = (message: string): BackupStatus['error'] => ({
    message,
    time: new Date(clock()).toISOString(),
  });
  const record = (error?: BackupStatus['error']): Promise<void> =>
    statusFile
      .write({ lastGood: status.lastGood, error })
      .catch((err: unknown) => log.warn({ err }, 'The status of the backup could not be recorded'));
  const isDue = (): boolean => !status.lastGood || clock() - Date.parse(status.lastGood.time) >= DAY;
  if (!isDue()) return;

  try {
    const target = openTarget(destination, vaultToken);
    // Backups made by hand or from elsewhere count too.
    status.lastGood = (await newestComplete(target)) ?? status.lastGood;
    if (!isDue()) return await record();

    const result = await backUp({ paths, storage, destination }, target, clock(), signal);
    status.lastGood = { name: result.name, time: result.time };
    const pruned = await removeOldSnapshots(options, target).catch((cause: unknown) => {
      throw new Error(`Old snapshots were not removed. ${messageOf(cause)}`, { cause });
    });
    const notice = await damageNotice(target);
    await record(notice ? errorNow(notice) : undefined);
    log.info({ ...result, pruned }, 'Backed up');
  } catch (error) {
    if (!signal.aborted) await record(errorNow(messageOf(error)));
    throw error;
  }
}

async function removeOldSnapshots(
  { storage, keep }: DailyBackupOptions,
  target: BackupTarget,
): Promise<string[]> {
  if (await storage.liveFolder?.hasLostDatabase()) {
    throw new Error('They have the tokens, mentions and profile that were lost with the database.');
  }
  return prune(target, keep);
}

/**
 * The newest complete snapshot, or undefined if there is none to be seen. A target that cannot list its snapshots
 * may still take a new one.
 */
async function newestComplete(target: BackupTarget): Promise<BackupStatus['lastGood']> {
  const newest = (await target.list().catch(() => [])).findLast(({ complete }) => complete);
  return newest && { name: newest.name, time: newest.time };
}
