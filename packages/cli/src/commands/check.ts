import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { BLOBS, STORAGE } from '#http-koa';
import type { Command } from 'commander';
import { databaseFaults, rebuildDatabase, recordFaults } from '../check/database.js';
import { mediaFaults, repairMedia } from '../check/media.js';
import { noteFaults, REPAIR_LOG } from '../check/notes.js';
import { checkSiteExists, loadSettings, withParts } from '../environment.js';
import { print, printError } from '../output.js';

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('compare the files, the database and the media')
    .option('--repair', 'mend what can safely be mended, and rebuild a lost database')
    .action(async ({ repair }: { repair?: boolean }) => {
      const settings = await loadSettings();
      const hasNoteFiles = [settings.notesPath, join(settings.dataPath, 'history')].some(existsSync);
      if (!hasNoteFiles) checkSiteExists(settings);
      const damage = await databaseFaults(settings);
      damage.forEach(repair ? printError : print);
      if (damage.length > 0 && !repair) {
        throw new Error('The database is damaged. Restore a backup, or rebuild it with --repair.');
      }
      const losses = damage.length > 0 ? await rebuildDatabase(settings) : [];

      const needs = { storage: STORAGE, notes: NoteService, blobs: BLOBS, media: MediaService };
      await withParts(needs, async ({ storage, notes, blobs, media }) => {
        const folderSync = storage.liveFolder?.syncWith({
          notes,
          timeZone: settings.timeZone,
          log: REPAIR_LOG,
        });
        if (repair) {
          await folderSync?.repair();
          await repairMedia(blobs, media, notes);
        }
        let count = 0;
        const checks = [
          losses,
          noteFaults(storage.notes),
          folderSync?.faults() ?? [],
          recordFaults(storage),
          mediaFaults(blobs, media),
        ];
        for (const faults of checks) {
          for await (const fault of faults) {
            print(fault);
            count++;
          }
        }
        if (count > 0) {
          throw new Error(
            `${count} ${count === 1 ? 'fault' : 'faults'} ${repair ? 'cannot be mended here' : 'found. --repair mends what it can'}.`,
          );
        }
        print('No faults.');
      });
    });
}
