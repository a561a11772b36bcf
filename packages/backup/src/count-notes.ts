import { createReadStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isNoteFile } from '#adapters-fs';
import { ifMissing } from '#adapters-fs/disk';
import type { DataCopy } from './data-copy.js';
import { DATABASE, DUMP, type DataPaths } from './data-paths.js';

interface NoteCount {
  /** Deleted ones included. */
  notes: number;
  /** Nothing shows that the site has ever had a note. */
  isUnused: boolean;
}

/**
 * Counts the notes in a copy, and rejects if it lacks them, as it does when a disk is not mounted. Such a snapshot
 * would become the newest, and push good ones out.
 */
export async function countNotes(copy: DataCopy, paths: DataPaths): Promise<NoteCount> {
  const files = [...copy.files.keys()];
  const noteFileCount = files.filter((path) => path.startsWith('notes/') && isNoteFile(path)).length;
  const deleted = files.filter((path) => /^trash\/[^/]+\.md$/.test(path)).length;
  const checkFilesFor = (expected: number): void => {
    // A few missing files are the dashboard's business, and no reason to go without a backup.
    if (noteFileCount * 2 >= expected) return;
    throw new Error(
      `No snapshot was taken: ${paths.notesPath} has the files of only ${noteFileCount} of ${expected} posts. Is its disk mounted? See NOTES_PATH and "starpunk check".`,
    );
  };

  const dump = copy.files.get(DUMP);
  if (dump) {
    const { headerOf } = await import('#adapters-sql');
    const { notes, lastId } = await headerOf(createReadStream(dump));
    return { notes, isUnused: lastId === 0 };
  }

  const database = copy.files.get(DATABASE);
  if (database) {
    const { countNotesIn } = await import('#adapters-sqlite');
    const { notes, withFile, lastId } = await countNotesIn(database);
    checkFilesFor(withFile);
    return { notes: Math.max(notes, noteFileCount), isUnused: lastId === 0 && noteFileCount === 0 };
  }

  if (!files.some((path) => path.startsWith('records/'))) {
    throw new Error(`No snapshot was taken: the database ${paths.databasePath} is missing.`);
  }
  checkNotesFolder(paths);
  const inHistory = new Set(files.flatMap((path) => /^history\/(\d+)\//.exec(path)?.[1] ?? []));
  checkFilesFor(inHistory.size - deleted);
  if (noteFileCount > 0) return { notes: noteFileCount + deleted, isUnused: false };
  const places = await lastPlaces(paths);
  checkFilesFor(places.filter((place) => place === 'notes').length);
  return {
    notes: deleted,
    isUnused: places.length + deleted === 0 && !existsSync(join(paths.dataPath, 'history')),
  };
}

export function checkNotesFolder({ notesPath }: DataPaths): void {
  if (existsSync(notesPath)) return;
  throw new Error(`No snapshot was taken: the notes folder ${notesPath} is missing. See NOTES_PATH.`);
}

/** The folder that each note was last written to, by a change log from before the site had a history. */
async function lastPlaces({ dataPath }: DataPaths): Promise<(string | undefined)[]> {
  const log = (await readFile(join(dataPath, 'work', 'changes'), 'utf8').catch(ifMissing)) ?? '';
  const places = new Map<number, string | undefined>();
  for (const line of log.split('\n')) {
    try {
      const { id, to } = JSON.parse(line) as { id: number; to?: { folder: string } };
      places.set(id, to?.folder);
    } catch {
      // The line is empty, or a crash cut it short.
    }
  }
  return [...places.values()];
}
