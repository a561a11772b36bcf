import type { SqlDatabase } from '#adapters-sql';
import { SECOND } from '#core/clock';
import { Mutex } from '#core/concurrency';
import { hasCode, invalid, messageOf, StarPunkError } from '#core/errors';
import { explainMissing } from '#core/optional-package';
import knex, { type Knex } from 'knex';
import type pg from 'pg';
import { FULL_TEXT_SEARCH } from './full-text-search.js';
import { migrate, TABLES } from './migrations.js';

/** The id of the advisory lock for writes. Any number will do that other programs are unlikely to choose. */
const WRITE_LOCK = 0x73746172;
const TIMEOUT_MS = 5 * SECOND;

/** What each write begins with. A node that freezes in the middle of a write must not hold up the others. */
const BEGIN_WRITE = `
  set local search_path = starpunk;
  set local idle_in_transaction_session_timeout = ${TIMEOUT_MS};
  set local lock_timeout = ${2 * TIMEOUT_MS};
  select pg_advisory_xact_lock(${WRITE_LOCK})`;

const NEEDED_RIGHTS = '(an administrator can run "create schema starpunk authorization <this user>")';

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

/** Opens a database. Its tables are in the schema `starpunk`, which it creates or migrates if need be. */
export async function openPostgresDatabase(url: string): Promise<SqlDatabase> {
  const driver = await import('pg').catch(explainMissing('pg', 'PostgreSQL'));
  const database = new PostgresDatabase(url, driver.default);
  try {
    await checkEncoding(database.reader);
    await database.write(migrate);
  } catch (cause) {
    await database.close();
    const reason = messageOf(cause) || String((cause as { code?: string }).code);
    const remedy = hasCode(cause, '42501') ? ` ${NEEDED_RIGHTS}` : '';
    throw new Error(`Cannot open the PostgreSQL database: ${reason}${remedy}`, { cause });
  }
  return database;
}

async function checkEncoding(reader: Knex): Promise<void> {
  const { rows } = await reader.raw<{ rows: { server_encoding: string }[] }>('show server_encoding');
  const encoding = rows[0]?.server_encoding;
  if (encoding === 'UTF8') return;
  throw new Error(
    `its encoding is ${encoding}, and it has to be UTF-8. Make one with "createdb --encoding=UTF8 --template=template0".`,
  );
}

/** It keeps no state in a session and sets no parameter at the start, so that it works through any connection pooler. */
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
      } as Knex.PgConnectionConfig,
      // Reads name the schema, since a search path would be state.
      wrapIdentifier: (name, quote) => (TABLES.includes(name) ? `starpunk.${quote(name)}` : quote(name)),
      acquireConnectionTimeout: 2 * TIMEOUT_MS,
      // Keeps people's text out of error messages, and so out of the log.
      compileSqlOnError: false,
      log: { warn: () => {} },
      pool: { min: 0, max: 10 },
    });
  }

  write<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
    const locked = async (transaction: Knex): Promise<T> => {
      await transaction.raw(BEGIN_WRITE);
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
