import { setImmediate } from 'node:timers/promises';
import { hasCode } from '#core/errors';
import { everyNote, type Note, type NoteStore } from '#core/notes';
import { isIdentical, type HistoryFolder } from './history-folder.js';

const BATCH = 100;

/** Runs work while no note is being written. */
type Exclusively = <T>(work: () => Promise<T>) => Promise<T>;

/**
 * Gives the database and the history folder what only the other has. The history lacks notes from before it was
 * kept, and a database lacks writes if it is new, salvaged or an old copy. Resolves with the number of notes that
 * the database got back.
 */
export async function reconcile(
  database: NoteStore,
  history: HistoryFolder,
  exclusively: Exclusively,
  signal?: AbortSignal,
): Promise<number> {
  const outOfSync = new Set(await history.ids());
  for await (const note of everyNote(database)) {
    signal?.throwIfAborted();
    if (history.isCurrent(note)) outOfSync.delete(note.id);
    else outOfSync.add(note.id);
    await setImmediate();
  }

  let recovered = 0;
  const ids = [...outOfSync];
  while (ids.length > 0) {
    signal?.throwIfAborted();
    recovered += await exclusively(() => reconcileBatch(database, history, ids.splice(0, BATCH)));
  }
  return recovered;
}

async function reconcileBatch(database: NoteStore, history: HistoryFolder, ids: number[]): Promise<number> {
  const outcomes = await Promise.all(
    ids.map(async (id) => {
      const stored = await database.get(id);
      const recovered = isBehind(stored, history) ? await recover(database, history, id, stored) : undefined;
      return { note: recovered ?? stored, isRecovered: recovered !== undefined };
    }),
  );
  await history.keep(outcomes.flatMap(({ note }) => note ?? []));
  return outcomes.filter(({ isRecovered }) => isRecovered).length;
}

/** Whether the history has seen writes that the database has not. */
function isBehind(stored: Note | undefined, history: HistoryFolder): boolean {
  if (!stored) return true;
  if (history.isCurrent(stored)) return false;
  return history.all(stored.id).some(({ note }) => isIdentical(note, stored));
}

async function recover(
  database: NoteStore,
  history: HistoryFolder,
  id: number,
  stored?: Note,
): Promise<Note | undefined> {
  const latest = history.latest(id);
  if (!latest) return undefined;
  try {
    return await database.save({ ...latest, version: (stored?.version ?? 0) + 1 });
  } catch (error) {
    // Another note has its slug or its file now. Its versions stay in the history folder.
    if (hasCode(error, 'conflict')) return undefined;
    throw error;
  }
}
