import { isDeepStrictEqual } from 'node:util';
import { bumpRevision, insertNotes } from '#adapters-sql';
import { hasCode } from '#core/errors';
import { indexNote, type Note } from '#core/notes';
import { HISTORY_COLLECTION } from '#core/storage';
import type { Knex } from 'knex';
import { migrate } from './migrations.js';
import { connect, SqliteDatabase } from './sqlite-database.js';

export interface Salvaged {
  notes: number;
  records: number;
  /** The tables of which some rows could not be read. */
  incomplete: string[];
  /** The slugs of notes that came back as drafts, from an earlier version. */
  fromHistory: string[];
}

type Row = Record<string, string | number>;

/** A stretch of a table, in the order of its primary key. */
interface Range {
  table: string;
  key: string[];
  where?: (query: Knex.QueryBuilder) => void;
}

const PAGE = 100;
/** Between two damaged places, notes are asked for one by one, up to this many. */
const MAX_PROBES = 200_000;

/**
 * Copies all that can be read of a damaged database into a new one. Only the notes and the records are read, never
 * an index: the rest is made anew from them.
 */
export async function salvageDatabase(from: string, to: string): Promise<Salvaged> {
  const damaged = connect(from);
  const fresh = new SqliteDatabase(to);
  try {
    await fresh.open();
    await migrate(fresh);
    const salvage = new Salvage(damaged, fresh);
    await salvage.copyNotes();
    await salvage.copyRecords();
    await salvage.fillInFromHistory();
    return salvage.result;
  } finally {
    await damaged.destroy();
    await fresh.close();
  }
}

class Salvage {
  readonly result: Salvaged = { notes: 0, records: 0, incomplete: [], fromHistory: [] };

  constructor(
    private readonly damaged: Knex,
    private readonly fresh: SqliteDatabase,
  ) {}

  async copyNotes(): Promise<void> {
    const save = async (rows: Row[]): Promise<void> => {
      const notes = rows.flatMap(({ document }) => parse<Note>(document) ?? []);
      if (notes.length < rows.length) this.#markIncomplete('notes');
      const saved = await this.#saveNotes(notes);
      this.result.notes += saved.length;
    };
    const [counters] = (await readable(this.damaged<Row>('counters').select())) ?? [];
    const lastId = Number(counters?.last_id ?? 0);
    const gap = await this.#copyFromBothEnds({ table: 'notes', key: ['id'] }, save);
    if (gap) {
      const first = Number(gap.after?.id ?? 0) + 1;
      const end = Math.min(Number(gap.before?.id ?? lastId + 1), first + MAX_PROBES);
      for (let id = first; id < end; id++) {
        await save((await readable(this.damaged<Row>('notes').where({ id }))) ?? []);
      }
    }
    // The ids of purged and lost notes must not be given out again.
    await this.fresh.write((transaction) => bumpRevision(transaction, 1, lastId));
  }

  /**
   * Copies the records, by the first letter of their collection, so that damage in one does not hide those after
   * it.
   */
  async copyRecords(): Promise<void> {
    const save = async (rows: Row[]): Promise<void> => {
      const sound = rows.filter(({ value }) => parse(value) !== undefined);
      if (sound.length < rows.length) this.#markIncomplete('records');
      if (sound.length === 0) return;
      await this.fresh.write(async (transaction) =>
        transaction('records').insert(sound).onConflict().ignore(),
      );
      this.result.records += sound.length;
    };
    for (const letter of 'abcdefghijklmnopqrstuvwxyz') {
      const where = (query: Knex.QueryBuilder): unknown =>
        query.whereBetween('collection', [letter, `${letter}~`]);
      await this.#copyFromBothEnds({ table: 'records', key: ['collection', 'key'], where }, save);
    }
  }

  /** A note whose row is lost comes back from its newest earlier version, as a draft: it may have been hidden since. */
  async fillInFromHistory(): Promise<void> {
    if (!this.result.incomplete.includes('notes')) return;
    const { reader } = this.fresh;
    const versions = (): Knex.QueryBuilder => reader('records').where({ collection: HISTORY_COLLECTION });
    const keys = await versions().orderBy('key').pluck<string[]>('key');
    const newestKeys = new Map(keys.map((key) => [parseInt(key), key]));
    for (const id of await reader('notes').pluck<number[]>('id')) newestKeys.delete(id);
    for (const key of newestKeys.values()) {
      const [value] = await versions().where({ key }).pluck<string[]>('value');
      const note = parse<{ note: Note }>(value)?.note;
      const saved = note
        ? await this.#saveNotes([{ ...note, version: note.version + 1, status: 'draft' }])
        : [];
      this.result.fromHistory.push(...saved.map(({ slug }) => slug));
    }
  }

  /** Reads forwards up to any damage, and then backwards from the end. Gives the rows on either side of the damage. */
  async #copyFromBothEnds(
    range: Range,
    save: (rows: Row[]) => Promise<void>,
  ): Promise<{ after?: Row; before?: Row } | undefined> {
    const forwards = await this.#copyUntilDamage(range, 'asc', save);
    if (forwards.isWhole) return undefined;
    this.#markIncomplete(range.table);
    const backwards = await this.#copyUntilDamage(range, 'desc', save);
    return { after: forwards.last, before: backwards.last };
  }

  async #copyUntilDamage(
    { table, key, where = () => {} }: Range,
    order: 'asc' | 'desc',
    save: (rows: Row[]) => Promise<void>,
  ): Promise<{ last?: Row; isWhole: boolean }> {
    const comparison = `(${key.join()}) ${order === 'asc' ? '>' : '<'} (${key.map(() => '?').join()})`;
    let last: Row | undefined;
    // A query that meets damage gives no rows at all, so the last stretch before it is read row by row.
    for (const limit of [PAGE, 1]) {
      for (;;) {
        const query = this.damaged<Row>(table).where(where).limit(limit);
        for (const column of key) query.orderBy(column, order);
        if (last) {
          query.whereRaw(
            comparison,
            key.map((column) => last?.[column] ?? ''),
          );
        }
        const rows = await readable(query);
        if (!rows || (last && isDeepStrictEqual(rows.at(-1), last))) break;
        if (rows.length === 0) return { last, isWhole: true };
        await save(rows);
        last = rows.at(-1);
      }
    }
    return { last, isWhole: false };
  }

  /** Resolves with the notes that got in. One that is garbled, or that clashes with another, does not. */
  async #saveNotes(notes: Note[]): Promise<Note[]> {
    if (notes.length === 0) return [];
    try {
      const batch = notes.map((note) => ({ ...indexNote(note), note }));
      await this.fresh.write(async (transaction) => {
        await insertNotes(transaction, batch, this.fresh.search);
        await bumpRevision(transaction, 1, Math.max(...notes.map(({ id }) => id)));
      });
      return notes;
    } catch (error) {
      if (!(error instanceof TypeError) && !hasCode(error, 'SQLITE_CONSTRAINT')) throw error;
    }
    if (notes.length === 1) this.#markIncomplete('notes');
    const saved = [];
    if (notes.length > 1) for (const note of notes) saved.push(...(await this.#saveNotes([note])));
    return saved;
  }

  #markIncomplete(table: string): void {
    if (!this.result.incomplete.includes(table)) this.result.incomplete.push(table);
  }
}

/** The rows of a query, or `undefined` if it meets damage. Any other failure must stop the salvage. */
async function readable(query: PromiseLike<Row[]>): Promise<Row[] | undefined> {
  try {
    return await query;
  } catch (error) {
    if (hasCode(error, 'SQLITE_CORRUPT', 'SQLITE_NOTADB', 'SQLITE_ERROR')) return undefined;
    throw error;
  }
}

function parse<T>(json: unknown): T | undefined {
  try {
    return JSON.parse(String(json)) as T;
  } catch {
    return undefined;
  }
}
