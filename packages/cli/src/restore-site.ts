import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '#adapters-fs/disk';
import { openTarget, restore, snapshotStateOf, type RestoreOptions } from '#backup';
import { messageOf } from '#core/errors';
import type { FolderSync } from '#core/storage';
import { FOLDER_SYNC, isServerRunning, openPublisher } from '#http-koa';
import { hasNoteFiles, loadSettings, withParts, withSite } from './environment.js';
import { print, printError } from './output.js';
import { withProgress } from './progress.js';

/** The `restore` command. It fails, after bringing back the rest, if any part of the snapshot is lost. */
export async function restoreSite(where: string, options: RestoreOptions): Promise<void> {
  const settings = await loadSettings();
  if (await isServerRunning(settings)) {
    throw new Error('A server is using this data folder. Stop it, or restore elsewhere.');
  }
  const source = openTarget(where, settings);
  const { name, setAside, passedOver, faults, lost, salvaged } = await withProgress('Restoring', (progress) =>
    restore(source, settings, options, progress),
  );
  // A snapshot holds no empty folders.
  if (hasNoteFiles(settings)) await makeFolder(settings.notesPath);

  for (const snapshot of passedOver) {
    printError(`The newer snapshot ${snapshot.name} is ${snapshotStateOf(snapshot)}, and was passed over.`);
  }
  for (const fault of faults) printError(`${name}: ${fault}`);
  if (salvaged.lines.length > 0) {
    printError(
      `These are in ${salvaged.folder}, and not in the site, since they may show what you have hidden since:`,
    );
    for (const line of salvaged.lines) printError(`  ${line}`);
  }
  if ([settings.databasePath, join(settings.dataPath, 'records')].some(existsSync)) {
    await withParts({ folderSync: FOLDER_SYNC }, ({ folderSync }) => matchNotesAndFiles(folderSync, lost), {
      logLevel: 'warn',
    }).catch((error: unknown) => printError(messageOf(error)));
  } else if (settings.storage === 'hybrid') {
    printError(
      'The database did not come back. The next start rebuilds the posts from their history and files.',
    );
  }
  const { publish } = settings;
  if (publish) {
    await withSite(async ({ container }) => (await openPublisher(container, publish)).distrustLedger());
  }
  if (setAside) printError(`What was there is now in ${setAside}`);
  print(name);
  if (faults.length > 0 || passedOver.some(({ damaged }) => damaged)) {
    throw new Error(
      'All that is sound has been restored, but not what is named above. --snapshot restores an older one.',
    );
  }
}

/** Takes in files that were edited in the moment of the snapshot, and writes lost ones again from their notes. */
async function matchNotesAndFiles(folderSync: FolderSync | undefined, lost: string[]): Promise<void> {
  if (!folderSync) return;
  await withProgress('Reading the restored files', () => folderSync.scan());
  for (const { file, vanished } of await folderSync.problems()) {
    if (!vanished || !lost.includes(file)) continue;
    await folderSync.restore(vanished.id);
    printError(`${file} has been written again from what the site knows of its post.`);
  }
}
