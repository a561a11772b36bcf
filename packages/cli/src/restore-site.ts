import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '#adapters-fs/disk/durable';
import { openTarget } from '#backup/open-target';
import { restore, type RestoreOptions } from '#backup/restore';
import { stateOf } from '#backup/target';
import { messageOf } from '#core/errors';
import type { Services } from '#http-koa/services';
import { serverRegister } from '#http-koa/upkeep';
import { loadSettings, withServices } from './environment.js';
import { print, say } from './output.js';

/** The `restore` command. It fails, after bringing back the rest, if any part of the snapshot is lost. */
export async function restoreSite(where: string, options: RestoreOptions): Promise<void> {
  const settings = await loadSettings();
  if (await serverRegister(settings).hasOtherParties())
    throw new Error('A server is using this data folder. Stop it, or restore elsewhere.');
  const source = openTarget(where, settings.vaultToken);
  const { name, setAside, passedOver, faults, lost, salvaged } = await restore(source, settings, options);
  // A snapshot holds no empty folders.
  if (settings.storage !== 'sqlite') await makeFolder(settings.notesPath);

  for (const snapshot of passedOver)
    say(`The newer snapshot ${snapshot.name} is ${stateOf(snapshot)}, and was passed over.`);
  for (const fault of faults) say(`${name}: ${fault}`);
  if (salvaged.lines.length > 0) {
    say(
      `These are in ${salvaged.folder}, and not in the site, since they may show what you have hidden since:`,
    );
    for (const line of salvaged.lines) say(`  ${line}`);
  }
  if ([settings.databasePath, join(settings.dataPath, 'records')].some(existsSync)) {
    await withServices((services) => matchNotesAndFiles(services, lost), { logLevel: 'warn' }).catch(
      (error: unknown) => say(messageOf(error)),
    );
  } else if (settings.storage === 'hybrid') {
    say('The database did not come back. The next start rebuilds the notes from their history and files.');
  }
  if (setAside) say(`What was there is now in ${setAside}`);
  print(name);
  if (faults.length > 0 || passedOver.some(({ damaged }) => damaged))
    throw new Error(
      'All that is sound has been restored, but not what is named above. --snapshot restores an older one.',
    );
}

/** Takes in files that were edited in the moment of the snapshot, and writes lost ones again from their notes. */
async function matchNotesAndFiles({ folderSync }: Services, lost: string[]): Promise<void> {
  if (!folderSync) return;
  await folderSync.scan();
  for (const { file, vanished } of await folderSync.problems()) {
    if (!vanished || !lost.includes(file)) continue;
    await folderSync.restore(vanished.id);
    say(`${file} has been written again from what the site knows of its note.`);
  }
}
