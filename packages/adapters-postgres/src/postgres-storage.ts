import { sqlStorage, type SqlDatabase } from '#adapters-sql';
import { SECOND } from '#core/clock';
import { Mutex } from '#core/concurrency';
import { hasCode, invalid, messageOf, StarPunkError } from '#core/errors';
import { explainMissing } from '#core/optional-package';
import type { Storage } from '#core/storage';
import knex, { type Knex } from 'knex';
import type pg from 'pg';
import { FULL_TEXT_SEARCH } from './full-text-search.js';
import { migrate } from './migrations.js';

/** The id of the advisory lock for writes. Any number will do that other programs are unlikely to choose. */
const WRITE_LOCK = 0x73746172;
const TIMEOUT_MS = 5 * SECOND;

/**
 * Messages for database errors. A pattern matches the start of an SQLSTATE or of a system error's code, or the
 * words of a driver that gives none.
 */
const ERROR_MESSAGES: [RegExp, string][] = [
  [/^53100 /, 'The disk that holds the database is full. Nothing was saved.'],
  [/^25006 /, 'The database is read-only. Nothing was saved.'],
  [/^55P03 /, 'The database is locked by another program.'],
  [
    /^(08|53|57P|25P03|E[A-Z]+ |EAI_)|^ .*([Cc]onnection|[Tt]imeout)/,
    'The database cannot be reached just now.',
  ],
];

/** Opens a storage in PostgreSQL. Its tables are in the schema `starpunk`, which it creates or migrates if need be. */
export async function openPostgresStorage(url: string): Promise<Storage> {
  const driver = await import('pg').catch(explainMissing('pg', 'PostgreSQL'));
  const database = new PostgresDatabase(url, driver.default);
  try {
    await database.write(migrate);
  } catch (cause) {
    await database.close();
    throw new Error(
      `Cannot open the PostgreSQL database: ${messageOf(cause) || String((cause as { code?: string }).code)}`,
      { cause },
    );
  }
  return sqlStorage(database);
}

class PostgresDatabase implements SqlDatabase {
  readonly search = FULL_TEXT_SEARCH;
  readonly reader: Knex;
  readonly #mutex = new Mutex();

  constructor(connectionString: string, { TypeOverrides, types: { builtins } }: typeof pg) {
    const types = new TypeOverrides();
    types.setTypeParser(builtins.INT8, Number);
    this.reader = knex({
      client: 'pg',
      connection: {
        connectionString,
        types,
        keepAlive: true,
        connectionTimeoutMillis: TIMEOUT_MS,
        query_timeout: 6 * TIMEOUT_MS,
        // A node that freezes in the middle of a write must not hold up the others.
        idle_in_transaction_session_timeout: TIMEOUT_MS,
        lock_timeout: 2 * TIMEOUT_MS,
      } as Knex.PgConnectionConfig,
      searchPath: ['starpunk'],
      acquireConnectionTimeout: 2 * TIMEOUT_MS,
      // Keeps people's text out of error messages, and so out of the log.
      compileSqlOnError: false,
      log: { warn: () => {} },
      pool: { min: 0, max: 10 },
    });
  }

  write<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
    const locked = async (transaction: Knex): Promise<T> => {
      await transaction.raw('select pg_advisory_xact_lock(?)', [WRITE_LOCK]);
      return work(transaction);
    };
    // Each statement has to see what was committed before the lock was given.
    return this.#mutex.run(() => this.reader.transaction(locked, { isolationLevel: 'read committed' }));
  }

  explain(cause: unknown): unknown {
    if (cause instanceof StarPunkError) return cause;
    if (hasCode(cause, '22021')) return invalid('The request holds a NUL character where none can be.');
    const description = `${(cause as { code?: string }).code ?? ''} ${messageOf(cause)}`;
    const message = ERROR_MESSAGES.find(([pattern]) => pattern.test(description))?.[1];
    return message ? new StarPunkError('temporarily_unavailable', message, { cause }) : cause;
  }

  close(): Promise<void> {
    return this.#mutex.run(() => this.reader.destroy());
  }
}
