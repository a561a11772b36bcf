import type { RecordStore } from '#core/records';
import type { Knex } from 'knex';
import { jointReads } from './joint-reads.js';
import { sharedReads } from './shared-reads.js';
import { startsWith, type SqlDatabase } from './sql-database.js';

interface Row {
  collection: string;
  key: string;
  value: string;
}

/** One collection of records in an SQL database, as rows of JSON in the table `records`. */
export class SqlRecordStore<T> implements RecordStore<T> {
  readonly #texts = sharedReads((key) => this.#read(this.database.reader, key));
  readonly #rowsWithPrefix = jointReads((prefixes: string[]) => this.#listAll(prefixes));

  constructor(
    private readonly database: SqlDatabase,
    private readonly collection: string,
  ) {}

  async get(key: string): Promise<T | undefined> {
    return parse<T>(await this.#texts(key));
  }

  async getMany(keys: string[]): Promise<T[]> {
    const unique = [...new Set(keys)];
    const rows: Pick<Row, 'value'>[] = [];
    // A statement takes a limited number of values.
    while (unique.length > 0) {
      rows.push(
        ...(await this.database
          .reader<Row>('records')
          .select('value')
          .where({ collection: this.collection })
          .whereIn('key', unique.splice(0, 1000))),
      );
    }
    return rows.map(({ value }) => JSON.parse(value) as T);
  }

  put(key: string, value: T): Promise<void> {
    return this.database.write((transaction) => this.#write(transaction, key, value));
  }

  update(key: string, change: (current: T | undefined) => T | undefined): Promise<T | undefined> {
    return this.database.write(async (transaction) => {
      const value = change(parse<T>(await this.#read(transaction, key)));
      await this.#write(transaction, key, value);
      return value;
    });
  }

  async delete(key: string): Promise<T | undefined> {
    let removed: T | undefined;
    await this.update(key, (current) => {
      removed = current;
      return undefined;
    });
    return removed;
  }

  async list(prefix = ''): Promise<[string, T][]> {
    const rows = await this.#rowsWithPrefix(prefix);
    return rows.map(({ key, value }) => [key, JSON.parse(value) as T]);
  }

  /** The rows for each of these prefixes, in the order of their keys. */
  async #listAll(prefixes: string[]): Promise<Row[][]> {
    const { reader } = this.database;
    const queries = prefixes.map((prefix, i) =>
      reader('records')
        .select('key', 'value', reader.raw(`${i} as part`))
        .where({ collection: this.collection })
        .where(startsWith('key', prefix)),
    );
    const rows = (await reader.unionAll(queries).orderBy('key')) as (Row & { part: number })[];
    return prefixes.map((_, i) => rows.filter(({ part }) => part === i));
  }

  async #read(knex: Knex, key: string): Promise<string | undefined> {
    const [row] = await knex<Row>('records').select('value').where({ collection: this.collection, key });
    return row?.value;
  }

  async #write(knex: Knex, key: string, value: T | undefined): Promise<void> {
    const records = knex<Row>('records');
    const id = { collection: this.collection, key };
    if (value === undefined) {
      await records.where(id).delete();
    } else {
      await records
        .insert({ ...id, value: JSON.stringify(value) })
        .onConflict(['collection', 'key'])
        .merge();
    }
  }
}

function parse<T>(text?: string): T | undefined {
  return text === undefined ? undefined : (JSON.parse(text) as T);
}
