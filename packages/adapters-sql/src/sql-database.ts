import type { NoteIndex } from '#core/notes';
import type { Query } from '#core/search';
import type { Knex } from 'knex';

/** What the SQL stores need of a database. */
export interface SqlDatabase {
  /** The connection for reads, which never waits for a write. */
  reader: Knex;
  /** Runs one durable transaction, while no other one runs in any process. */
  write<T>(work: (transaction: Knex) => Promise<T>): Promise<T>;
  search: FullTextSearch;
  /** Overwrites what deleted rows have left in the database's files, if it can. */
  erase?(): Promise<void>;
  /** Turns a driver's error into one that says what to fix, if there is something. */
  explain(error: unknown): unknown;
  close(): Promise<void>;
}

/** One database's way of searching. It uses a table `note_search`, whose rows go when their notes do. */
export interface FullTextSearch {
  rowOf(id: number, terms: NoteIndex['terms']): object;
  /** The column of `note_search` that holds the note's id. */
  idColumn: string;
  match(query: Query): [sql: string, bindings: string[]];
  /** An expression to sort matches by: the lower, the better. */
  rank(query: Query): [sql: string, bindings: string[]];
}

/**
 * A condition that a column starts with a prefix. It is a range, since LIKE would give `%` and `_` a meaning and
 * ignore the index.
 */
export function startsWith(column: string, prefix: string): (query: Knex.QueryBuilder) => void {
  return (query) => {
    query.where(column, '>=', prefix).where(column, '<', `${prefix}\u{10ffff}`);
  };
}
