import { StarPunkError } from '#core/errors';
import type { Note, NoteIndex } from '#core/notes';
import type { Knex } from 'knex';
import type { FullTextSearch } from './sql-database.js';

export interface IndexedNote extends NoteIndex {
  note: Note;
}

// SQLite takes 500 rows in one statement at most.
const CHUNK = 400;

/** Stores the notes that do not conflict, in a fixed number of statements, and says which those were. */
export async function writeNotes(
  knex: Knex,
  batch: IndexedNote[],
  search: FullTextSearch,
): Promise<PromiseSettledResult<Note>[]> {
  const accepted = await withoutConflicts(knex, batch);
  if (accepted.length > 0) {
    const replaced = accepted.filter(({ note }) => note.version > 1).map(({ note }) => note.id);
    if (replaced.length > 0) await knex('notes').whereIn('id', replaced).delete();
    await insertNotes(knex, accepted, search);
    await bumpRevision(knex, accepted.length, Math.max(...accepted.map(({ note }) => note.id)));
  }
  return batch.map((entry) =>
    accepted.includes(entry)
      ? { status: 'fulfilled', value: entry.note }
      : {
          status: 'rejected',
          reason: new StarPunkError('conflict', 'The post has changed, or its address is taken.'),
        },
  );
}

/** Raises the revision by one for each write, and the last id if `highestId` is higher. */
export async function bumpRevision(knex: Knex, count: number, highestId = 0): Promise<void> {
  await knex.raw(
    'update counters set revision = revision + ?, last_id = case when last_id < ? then ? else last_id end',
    [count, highestId, highestId],
  );
}

async function withoutConflicts(knex: Knex, batch: IndexedNote[]): Promise<IndexedNote[]> {
  // Two questions in one trip. A row without a key gives a note's version.
  const rows = await knex('notes')
    .select<{ id: number; version: number; key: string }[]>('id', 'version', knex.raw("'' as key"))
    .whereIn(
      'id',
      batch.map(({ note }) => note.id),
    )
    .unionAll(
      knex('note_keys')
        .select('note_id', knex.raw('0'), 'key')
        .whereIn(
          'key',
          batch.flatMap(({ keys }) => keys),
        ),
    );
  const versions = new Map(rows.filter(({ key }) => !key).map(({ id, version }) => [id, version]));
  const holders = new Map(rows.map(({ key, id }) => [key, id]));
  return batch.filter(({ note: { id, version }, keys }) => {
    if (version !== (versions.get(id) ?? 0) + 1 || keys.some((key) => (holders.get(key) ?? id) !== id)) {
      return false;
    }
    // One write for each note in a batch.
    versions.set(id, NaN);
    for (const key of keys) holders.set(key, id);
    return true;
  });
}

export async function insertNotes(knex: Knex, batch: IndexedNote[], search: FullTextSearch): Promise<void> {
  const tables = {
    notes: batch.map(({ note, time, listed }) => ({
      id: note.id,
      version: note.version,
      time,
      listed: Number(listed),
      deleted: Number(Boolean(note.deleted)),
      status: note.status,
      client_id: note.clientId ?? null,
      document: JSON.stringify(note),
    })),
    note_search: batch.map(({ note, terms }) => search.rowOf(note.id, terms)),
    note_keys: batch.flatMap(({ note, keys }) => keys.map((key) => ({ key, note_id: note.id }))),
    note_labels: batch.flatMap(({ note, time, labels }) =>
      labels.map((l) => ({ ...l, time, note_id: note.id })),
    ),
  };
  for (const [table, rows] of Object.entries(tables)) {
    for (let i = 0; i < rows.length; i += CHUNK) await knex(table).insert(rows.slice(i, i + CHUNK));
  }
}
