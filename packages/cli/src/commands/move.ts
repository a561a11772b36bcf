import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import type { Settings } from '#config';
import { quote } from '#core/errors';
import { BLOBS, FOLDER_SYNC, isServerRunning, STORAGE } from '#http-koa';
import type { Command } from 'commander';
import { checkSiteExists, loadSettings, withParts } from '../environment.js';
import { print, printError } from '../output.js';
import { withProgress } from '../progress.js';

const STORES = { storage: STORAGE, blobs: BLOBS };
const PATHS = [
  ['DATA_PATH', 'dataPath'],
  ['NOTES_PATH', 'notesPath'],
  ['DATABASE_PATH', 'databasePath'],
] as const;
const SETTING =
  /^(STORAGE|(?:DATA|NOTES|DATABASE)_PATH|DATABASE_URL|NOTES_FRONT_MATTER|SQLITE_DRIVER|S3_[A-Z_]+)=(.*)$/s;

export function addMove(program: Command): void {
  program
    .command('move')
    .description('copy the whole site to another storage, and verify the copy')
    .argument('<settings...>', 'those that will differ, such as STORAGE=files DATA_PATH=./new-data')
    .action(async (assignments: string[]) => {
      const changes = Object.fromEntries(assignments.map(parseAssignment));
      const source = await loadSettings();
      const target = await loadSettings(changes);
      await checkMove(source, target);
      const { copySite, isSameStorage, verifyCopy } = await import('#transfer');
      await withParts({ ...STORES, folderSync: FOLDER_SYNC }, async ({ folderSync, ...from }) => {
        await withProgress('Reading the files', async () => folderSync?.scan());
        for (const { file, reason } of (await folderSync?.problems()) ?? []) printError(`${file}: ${reason}`);
        await withParts(
          STORES,
          async (to) => {
            // With another bucket, it is a move of the media alone.
            if (
              source.bucket?.url === target.bucket?.url &&
              (await isSameStorage(from.storage, to.storage))
            ) {
              throw new Error('That is where the site already is.');
            }
            await withProgress('Copying', (progress) => copySite(from, to, progress));
          },
          target,
        );
        const style = join(source.dataPath, 'custom.css');
        const newStyle = join(target.dataPath, 'custom.css');
        if (style !== newStyle && existsSync(style)) await cp(style, newStyle);
        // Opened anew, so that the copy is read from where it is kept.
        await withParts(
          STORES,
          async (to) => {
            const { notes, records, files } = await withProgress('Verifying', (progress) =>
              verifyCopy(from, to, progress),
            );
            print(`${notes} notes, ${records} records and ${files} files copied and verified`);
          },
          target,
        );
      });
      printError(
        `The original is still there. To use the copy, set ${Object.keys(changes).join(', ')} as you gave them here.`,
      );
    });
}

function parseAssignment(text: string): [string, string] {
  const [, name, value = ''] = SETTING.exec(text) ?? [];
  if (!name) {
    throw new Error(
      `${quote(text.split('=')[0])} is not a storage setting. Write them like STORAGE=files DATA_PATH=./new-data.`,
    );
  }
  return [name, value];
}

async function checkMove(source: Settings, target: Settings): Promise<void> {
  checkSiteExists(source);
  if (await isServerRunning(source)) {
    throw new Error('Stop the server first, or the copy would miss what it writes.');
  }
  if ([source, target].some(({ storage }) => storage === 'postgres')) return;
  if (source.storage === target.storage && PATHS.every(([, path]) => source[path] === target[path])) return;
  const isInNotes = (path: string): boolean => `${path}/`.startsWith(`${source.notesPath}/`);
  const [shared] = PATHS.find(([, path]) => source[path] === target[path] || isInNotes(target[path])) ?? [];
  if (shared) throw new Error(`The copy needs a place of its own. Give another ${shared}.`);
}
