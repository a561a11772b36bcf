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
import { withProgress } from '../progress.js';

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('compare the files, the database and the media')
    .option('--repair', 'mend what can safely be mended, and rebuild a lost database')
    .action(async ({ repair }: { repair?: boolean }) => {
      const settings = await loadSettings();
      const hasNoteFiles = [settings.notesPath, join(settings.dataPath, 'history')].some(existsSync);
      if (!hasNoteFiles) checkSiteExists(settings);
      const damage = await withProgress('Checking the database', () => databaseFaults(settings));
      damage.forEach(repair ? printError : print);
      if (damage.length > 0 && !repair) {
        throw new Error('The database is damaged. Restore a backup, or rebuild it with --repair.');
      }
      const losses =
        damage.length > 0
          ? await withProgress('Rebuilding the database', () => rebuildDatabase(settings))
          : [];

      const needs = { storage: STORAGE, notes: NoteService, blobs: BLOBS, media: MediaService };
      await withParts(needs, async ({ storage, notes, blobs, media }) => {
        const folderSync = storage.liveFolder?.syncWith({
          notes,
          timeZone: settings.timeZone,
          log: REPAIR_LOG,
        });
        if (repair) {
          await withProgress('Repairing the files', async () => folderSync?.repair());
          await withProgress('Repairing the media', () => repairMedia(blobs, media, notes));
        }
        let count = 0;
        await withProgress('Checking', async (progress) => {
          const checks = {
            'what was lost': losses,
            'the posts': noteFaults(storage.notes, progress),
            'the files of the posts': folderSync?.faults() ?? [],
            'the records': recordFaults(storage),
            'the media': mediaFaults(blobs, media, progress),
          };
          for (const [subject, faults] of Object.entries(checks)) {
            progress(subject);
            for await (const fault of faults) {
              print(fault);
              count++;
            }
          }
        });
        if (count > 0) {
          throw new Error(
            `${count} ${count === 1 ? 'fault' : 'faults'} ${repair ? 'cannot be mended here' : 'found. --repair mends what it can'}.`,
          );
        }
        print('No faults.');
      });
    });
}
