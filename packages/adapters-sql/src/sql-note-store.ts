import { Batcher } from '#core/concurrency';
import {
  indexNote,
  SEARCH_POOL,
  type LabelCount,
  type Note,
  type NoteFilter,
  type NoteQuery,
  type NoteStore,
  type SearchQuery,
} from '#core/notes';
import type { Knex } from 'knex';
import { jointReads, readValues } from './joint-reads.js';
import { startsWith, type SqlDatabase } from './sql-database.js';
import { bumpRevision, writeNotes, type IndexedNote } from './write-notes.js';

/** The note store in an SQL database. Each note is one JSON document, beside the columns and rows that find it. */
export class SqlNoteStore implements NoteStore {
  readonly #writes = new Batcher<IndexedNote, Note>((batch) =>
    this.database.write((transaction) => writeNotes(transaction, batch, this.database.search)),
  );

  readonly #readDocument = jointReads((queries: Knex.QueryBuilder[]) =>
    readValues(this.database.reader, queries),
  );

  constructor(private readonly database: SqlDatabase) {}

  async save(note: Note): Promise<Note> {
    return this.#writes.add({ ...indexNote(note), note });
  }

  async purge(id: number): Promise<void> {
    await this.database.write(async (transaction) => {
      await transaction('notes').where({ id }).delete();
      await bumpRevision(transaction, 1);
    });
    await this.database.erase?.();
  }

  get(id: number): Promise<Note | undefined> {
    return this.#noteOf(this.database.reader('notes').where({ id }));
  }

  findByKey(key: string): Promise<Note | undefined> {
    return this.#noteOf(this.database.reader('note_keys').join('notes', 'id', 'note_id').where({ key }));
  }

  async list({ limit, offset = 0, oldestFirst, ...filter }: NoteQuery): Promise<Note[]> {
    const direction = oldestFirst ? 'asc' : 'desc';
    const [time, id] = orderColumns(filter);
    const query = applyFilter(filter.label ? this.#labelled() : this.database.reader('notes'), filter);
    query.orderBy(time, direction).orderBy(id, direction).limit(limit).offset(offset);
    if (limit !== 1) return notesOf(query);
    const note = await this.#noteOf(query);
    return note ? [note] : [];
  }

  search(
    phrases: string[][],
    { limit, offset = 0, label, prefixes = [], ...filter }: SearchQuery,
  ): Promise<Note[]> {
    const { reader, search } = this.database;
    const [rank, rankBindings] = search.rank({ phrases, prefixes });
    // A cross join, so that SQLite starts from the matches rather than try each note against them.
    const pool = applyFilter(reader('note_search').joinRaw('cross join ??', ['notes']), filter)
      .where('id', reader.ref(search.idColumn))
      .whereRaw(...search.match({ phrases, prefixes }))
      .select('id as found', reader.raw(`${rank} as score`, rankBindings))
      .orderBy(search.idColumn, 'desc')
      .limit(SEARCH_POOL);
    if (label) pool.whereIn('id', reader('note_labels').select('note_id').where({ label }));
    const order = ['score', { column: 'found', order: 'desc' }];
    const page = reader.from(pool.as('pool')).orderBy(order).limit(limit).offset(offset);
    return notesOf(reader.from(page.as('page')).join('notes', 'id', 'found').orderBy(order));
  }

  async labels(prefix: string, filter: NoteFilter): Promise<LabelCount[]> {
    const { reader } = this.database;
    if (filter.listed && isOnlyListed(filter)) return this.#listedLabels(prefix, filter.listed.at);
    const ranked = applyFilter(this.#labelled(), filter)
      .where(startsWith('label', prefix))
      .select(
        'label',
        'name',
        reader.raw('cast(count(*) over (partition by label) as integer) as count'),
        reader.raw('row_number() over (partition by label order by note_labels.time, note_id) as place'),
      );
    return reader
      .select<LabelCount[]>('label', 'name', 'count')
      .from(ranked.as('ranked'))
      .where({ place: 1 });
  }

  /** The public's view, from the stored counts less the few notes that are scheduled. It does not grow with the notes. */
  async #listedLabels(prefix: string, now: number): Promise<LabelCount[]> {
    const { reader } = this.database;
    const withThisLabel = (): Knex.QueryBuilder =>
      reader('note_labels')
        // A cross join, so that SQLite starts from the label.
        .joinRaw('cross join ??', ['notes'])
        .where({
          id: reader.ref('note_id'),
          listed: 1,
          'note_labels.label': reader.ref('label_counts.label'),
        });
    const scheduled = withThisLabel().where('note_labels.time', '>', now).count();
    const firstName = withThisLabel().orderBy(['note_labels.time', 'note_id']).limit(1).select('name');
    const labels = await reader('label_counts')
      .where(startsWith('label', prefix))
      .where('count', '>', 0)
      .select<LabelCount[]>(
        'label',
        firstName.as('name'),
        reader.raw('?? - ? as count', ['label_counts.count', scheduled]),
      );
    return labels.filter(({ count }) => count > 0);
  }

  lastId(): Promise<number> {
    return this.#counter('last_id');
  }

  revision(): Promise<number> {
    return this.#counter('revision');
  }

  async #counter(column: string): Promise<number> {
    // The table always has exactly one row.
    const [value] = (await this.database.reader('counters').pluck<number[]>(column)) as [number];
    return value;
  }

  /** For a query that finds one note at most. */
  async #noteOf(query: Knex.QueryBuilder): Promise<Note | undefined> {
    const document = await this.#readDocument(query.select('document'));
    return document === undefined ? undefined : (JSON.parse(document) as Note);
  }

  #labelled(): Knex.QueryBuilder {
    return this.database.reader('note_labels').join('notes', 'id', 'note_id');
  }
}

/** Whether a filter asks for nothing but that notes are listed. No listed note is deleted. */
function isOnlyListed({ listed, deleted, status, label, olderThan, newerThan }: NoteFilter): boolean {
  return ![listed?.orCreatedBy, deleted, status, label, olderThan, newerThan].some(Boolean);
}

async function notesOf(query: Knex.QueryBuilder): Promise<Note[]> {
  return (await query.pluck<string[]>('document')).map((document) => JSON.parse(document) as Note);
}

/**
 * The columns to sort by. Labels repeat their note's position, so that one index both finds and orders a tag's
 * notes.
 */
function orderColumns({ label }: NoteFilter): [time: string, id: string] {
  return label ? ['note_labels.time', 'note_id'] : ['notes.time', 'id'];
}

function applyFilter(query: Knex.QueryBuilder, filter: NoteFilter): Knex.QueryBuilder {
  const { listed, deleted, status, label, olderThan, newerThan } = filter;
  const [time, id] = orderColumns(filter);
  if (listed) {
    query.where((visible) => {
      visible.where({ listed: 1 });
      // Given two upper bounds, SQLite may start from the wrong one and walk all the way to a deep page.
      if (!olderThan || olderThan.time > listed.at) visible.where(time, '<=', listed.at);
      if (listed.orCreatedBy) visible.orWhere({ client_id: listed.orCreatedBy });
    });
  }
  if (deleted !== undefined) query.where({ deleted: Number(deleted) });
  if (status) query.where({ status });
  if (label) query.where({ label });
  for (const [operator, bound] of [
    ['<', olderThan],
    ['>', newerThan],
  ] as const) {
    if (bound) query.whereRaw(`(??, ??) ${operator} (?, ?)`, [time, id, bound.time, bound.id]);
  }
  return query;
}
