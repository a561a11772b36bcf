import { BackupStatusFile, isOverdue } from '#backup';
import type { Settings } from '#config';
import { fault, ok, warning, type Finding } from './local-checks.js';

/** Reads what the daily backup has recorded, which works even if the site's data cannot be opened. */
export async function* checkBackups({ dataPath, backupTarget }: Settings): AsyncGenerator<Finding> {
  if (!backupTarget) return;
  const status = await new BackupStatusFile(dataPath, backupTarget).read();
  const { lastGood, error } = status;
  const remedy = `run "starpunk backup ${backupTarget}", and mend what it reports.`;
  if (!lastGood) {
    yield warning('There is no good backup yet.', remedy);
  } else if (isOverdue(status, Date.now())) {
    yield fault(`The last good backup, ${lastGood.name}, is more than two days old.`, remedy);
  } else {
    yield ok(`The last good backup is ${lastGood.name}.`);
  }
  if (error) yield fault(`The daily backup met an error at ${error.time}: ${error.message}`, remedy);
}
