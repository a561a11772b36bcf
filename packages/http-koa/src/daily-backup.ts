import { DATABASE_NOTICE } from '#adapters-fs/notes/folder-notices';
import { MarkdownFolder } from '#adapters-fs/notes/markdown-folder';
import { backUp } from '#backup/back-up';
import { BackupStatusFile, type BackupStatus } from '#backup/backup-status';
import { damageNotice } from '#backup/find-damage';
import { openTarget } from '#backup/open-target';
import { prune } from '#backup/prune';
import type { BackupTarget } from '#backup/target';
import { DAY } from '#core/clock';
import { messageOf } from '#core/errors';
import type { Services } from './services.js';

/** Backs up and prunes if the last good backup is a day old, and records how that went. */
export async function backUpIfDue(
  services: Services,
  destination: string,
  signal: AbortSignal,
): Promise<void> {
  const { storage, settings, clock, log } = services;
  const statusFile = new BackupStatusFile(settings.dataPath, destination);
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
    const target = openTarget(destination, settings.vaultToken);
    // Backups made by hand or from elsewhere count too.
    status.lastGood = (await newestComplete(target)) ?? status.lastGood;
    if (!isDue()) return await record();

    const result = await backUp({ paths: settings, storage, destination }, target, clock(), signal);
    status.lastGood = { name: result.name, time: result.time };
    const pruned = await removeOldSnapshots(services, target).catch((cause: unknown) => {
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

async function removeOldSnapshots({ storage, settings }: Services, target: BackupTarget): Promise<string[]> {
  if (storage instanceof MarkdownFolder && (await storage.notices.get(DATABASE_NOTICE)))
    throw new Error('They have the tokens, mentions and profile that were lost with the database.');
  return prune(target, settings.backupKeep);
}

/** A target that cannot list its snapshots may still take a new one. */
async function newestComplete(target: BackupTarget): Promise<BackupStatus['lastGood']> {
  const newest = (await target.list().catch(() => [])).findLast(({ complete }) => complete);
  return newest && { name: newest.name, time: newest.time };
}
