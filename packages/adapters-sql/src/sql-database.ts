import type { Knex } from 'knex';

/** What the SQL stores need of a database. */
export interface SqlDatabase {
  /** Never waits for a write. */
  reader: Knex;
  /** Runs one durable transaction, while no other one runs in any process. */
  write<T>(work: (transaction: Knex) => Promise<T>): Promise<T>;
}

/** A range rather than LIKE, which would give `%` and `_` a meaning and ignore the index. */
export function startsWith(column: string, prefix: string): (query: Knex.QueryBuilder) => void {
  return (query) => void query.where(column, '>=', prefix).where(column, '<', `${prefix}\u{10ffff}`);
}
