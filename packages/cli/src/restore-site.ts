import { openTarget, restore, snapshotStateOf, type RestoreOptions } from '#backup';
import type { Note } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import type { FolderSync } from '#core/storage';
import { FOLDER_SYNC, isServerRunning, openPublisher, openStorage } from '#http-koa';
import { loadSettings, withParts, withSite } from './environment.js';
import { print, printError } from './output.js';
import { withProgress } from './progress.js';

/** The `restore` command. It fails, after bringing back the rest, if any part of the snapshot is lost. */
export async function restoreSite(where: string, options: RestoreOptions): Promise<void> {
  const settings = await loadSettings();
  if (await isServerRunning(settings)) {
    throw new Error('A server is using this data folder. Stop it, or restore elsewhere.');
  }
  const source = openTarget(where, settings);
  const { name, setAside, passedOver, faults, lost, salvaged, revealed, hidden, unreadable } =
    await withProgress('Restoring', (progress) =>
      restore(
        source,
        { paths: settings, openStorage: () => openStorage(settings), now: Date.now() },
        options,
        progress,
      ),
    );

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
  await withParts({ folderSync: FOLDER_SYNC }, ({ folderSync }) => matchNotesAndFiles(folderSync, lost), {
    logLevel: 'warn',
  });
  if (lost.includes('starpunk.db') && settings.storage === 'hybrid') {
    printError('The database did not come back. The posts have been rebuilt from their history and files.');
  }
  if (unreadable) {
    printError(
      `The replaced data could not be read, so check your tokens and hidden posts yourself. ${unreadable}`,
    );
  }
  const urls = new SiteUrls(settings.siteUrl);
  printNotes('These posts were hidden or deleted after the snapshot, and are visible again:', revealed, urls);
  printNotes(
    'These posts are hidden again, as in the snapshot, and their copies will be withdrawn:',
    hidden,
    urls,
  );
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

function printNotes(heading: string, notes: Note[], urls: SiteUrls): void {
  if (notes.length > 0) printError(heading);
  for (const note of notes) printError(`  ${urls.note(note)}`);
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
