import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { quote } from '#core/errors';
import type { Settings } from '#http-koa/settings/settings';
import { serverRegister } from '#http-koa/upkeep';
import type { Command } from 'commander';
import { checkSiteExists, loadSettings, withServices } from '../environment.js';
import { print, say } from '../output.js';

const SETTING =
  /^(STORAGE|(?:DATA|NOTES|DATABASE)_PATH|DATABASE_URL|NOTES_FRONT_MATTER|SQLITE_DRIVER|S3_[A-Z_]+)=(.*)$/s;

export function addMove(program: Command): void {
  program
    .command('move')
    .description('copy the whole site to another storage, and verify the copy')
    .argument('<settings...>', 'those that will differ, such as STORAGE=files DATA_PATH=./new-data')
    .action(async (assignments: string[]) => {
      const changes = Object.fromEntries(assignments.map(parseAssignment));
      const [source, target] = [await loadSettings(), await loadSettings(changes)];
      await checkMove(source, target);
      const { copySite, verifyCopy } = await import('#transfer/move');
      await withServices(async (from) => {
        await from.folderSync?.scan();
        for (const { file, reason } of (await from.folderSync?.problems()) ?? []) say(`${file}: ${reason}`);
        say('Copying.');
        await withServices((to) => copySite(from, to), target);
        const [style, newStyle] = [source, target].map(({ dataPath }) => join(dataPath, 'custom.css'));
        if (style !== newStyle && existsSync(style!)) await cp(style!, newStyle!);
        say('Verifying.');
        // Opened anew, so that the copy is read from where it is kept.
        await withServices(async (to) => {
          const { notes, records, files } = await verifyCopy(from, to);
          print(`${notes} notes, ${records} records and ${files} files copied and verified`);
        }, target);
      });
      say(
        `The original is still there. To use the copy, set ${Object.keys(changes).join(', ')} as you gave them here.`,
      );
    });
}

function parseAssignment(text: string): [string, string] {
  const [, name, value = ''] = SETTING.exec(text) ?? [];
  if (!name)
    throw new Error(
      `${quote(text.split('=')[0])} is not a storage setting. Write them like STORAGE=files DATA_PATH=./new-data.`,
    );
  return [name, value];
}

async function checkMove(source: Settings, target: Settings): Promise<void> {
  checkSiteExists(source);
  if (await serverRegister(source).hasOtherParties())
    throw new Error('Stop the server first, or the copy would miss what it writes.');
  const [taken, wanted] = [placesOf(source), placesOf(target)];
  const shared = Object.keys(wanted).find((name) => wanted[name] === taken[name]);
  // The same storage with another place for media is a move of the media alone.
  const isSameStorage = source.storage === target.storage && JSON.stringify(taken) === JSON.stringify(wanted);
  if (shared && !(isSameStorage && source.bucket?.url !== target.bucket?.url))
    throw new Error(`The copy needs a place of its own. Give another ${shared}.`);
}

function placesOf({
  storage,
  dataPath,
  notesPath,
  databasePath,
  databaseUrl,
}: Settings): Record<string, string | undefined> {
  if (storage === 'postgres') return { DATABASE_URL: databaseUrl };
  return {
    DATA_PATH: dataPath,
    ...(storage !== 'sqlite' && { NOTES_PATH: notesPath }),
    ...(storage !== 'files' && { DATABASE_PATH: databasePath }),
  };
}
