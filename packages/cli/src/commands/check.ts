import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { databaseFaults, rebuildDatabase, recordFaults } from '../check/database.js';
import { mediaFaults, repairMedia } from '../check/media.js';
import { noteFaults, repairNotes } from '../check/notes.js';
import { checkSiteExists, loadSettings, withServices } from '../environment.js';
import { print, say } from '../output.js';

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
      damage.forEach(repair ? say : print);
      if (damage.length > 0 && !repair)
        throw new Error('The database is damaged. Restore a backup, or rebuild it with --repair.');
      const losses = damage.length > 0 ? await rebuildDatabase(settings, say) : [];

      await withServices(async (services) => {
        if (repair) await repairNotes(services, say).then(() => repairMedia(services, say));
        let count = 0;
        for (const faults of [losses, noteFaults(services), recordFaults(services), mediaFaults(services)]) {
          for await (const fault of faults) {
            print(fault);
            count++;
          }
        }
        if (count > 0)
          throw new Error(
            `${count} ${count === 1 ? 'fault' : 'faults'} ${repair ? 'cannot be mended here' : 'found. --repair mends what it can'}.`,
          );
        print('No faults.');
      });
    });
}
