import { existsSync } from 'node:fs';
import { mkdir, open, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FullTextSearch, SqlDatabase } from '#adapters-sql';
import { Mutex } from '#core/concurrency';
import { hasCode, StarPunkError } from '#core/errors';
import { endsInPrefix } from '#core/search';
import knex, { type Knex } from 'knex';
import { checkDriver, type Driver } from './driver.js';
import { Eraser } from './eraser.js';

const BUSY_TIMEOUT_MS = 5000;

const MESSAGE_BY_CODE: Record<string, string> = {
  SQLITE_BUSY: 'The database is locked by another program.',
  SQLITE_FULL: 'The disk that holds the database is full.',
  SQLITE_CORRUPT: 'The database is damaged. Stop the server and run "starpunk check --repair".',
  SQLITE_READONLY: 'The database is read-only.',
  SQLITE_IOERR: 'The disk that holds the database failed to write. It may be full or read-only.',
};

const FTS5: FullTextSearch = {
  rowOf: (rowid, terms) => ({ rowid, ...terms }),
  idColumn: 'note_search.rowid',
  match({ phrases, prefixes }) {
    const quoted = phrases.map(
      (phrase) => `"${phrase.join(' ')}"${endsInPrefix(phrase, prefixes) ? '*' : ''}`,
    );
    return ['note_search match ?', [quoted.join(' ')]];
  },
  rank: () => ['bm25(note_search, 5, 1)', []],
};

/** An SQLite file. It has two connections, so that reading goes on while a write waits for the disk or for a lock. */
export class SqliteDatabase implements SqlDatabase {
  readonly search = FTS5;
  readonly reader: Knex;
  readonly #writer: Knex;
  readonly #mutex = new Mutex();
  readonly #eraser = new Eraser(() => this.#mutex.run(() => this.#rewrite()));

  constructor(
    private readonly path: string,
    driver?: Driver,
  ) {
    this.reader = connect(path, driver);
    this.#writer = connect(path, driver);
  }

  async open(): Promise<void> {
    await makeFolder(dirname(resolve(this.path)));
    // SQLite would make the file readable by all. Its side files take their mode from this one.
    await writeFile(this.path, '', { flag: 'wx', mode: 0o600 }).catch((error: unknown) => {
      if (!hasCode(error, 'EEXIST')) throw error;
    });
    for (const connection of [this.reader, this.#writer]) {
      await connection.raw(`pragma busy_timeout = ${BUSY_TIMEOUT_MS}`);
      // On macOS a plain fsync leaves the data in the drive's cache. The reader flushes too, if it closes last.
      await connection.raw('pragma fullfsync = on');
      await connection.raw('pragma checkpoint_fullfsync = on');
    }
    await this.#useWal();
    await this.#writer.raw('pragma synchronous = full');
    await this.#writer.raw('pragma wal_autocheckpoint = 4000');
    await this.#writer.raw('pragma foreign_keys = on');
  }

  write<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
    return this.#mutex.run(() => this.#transact(work));
  }

  erase(): Promise<void> {
    return this.#eraser.request();
  }

  /** Throws if the file is gone. An open connection would go on working, and take writes that nobody can read. */
  checkFile(): void {
    if (!existsSync(this.path)) {
      throw new StarPunkError('temporarily_unavailable', 'The database file is gone.');
    }
  }

  explain(cause: unknown): unknown {
    const message =
      MESSAGE_BY_CODE[/^SQLITE_[A-Z]+/.exec(String((cause as { code?: unknown }).code))?.[0] ?? ''];
    return message
      ? new StarPunkError('temporarily_unavailable', `${message} Nothing was saved.`, { cause })
      : cause;
  }

  async close(): Promise<void> {
    await this.#eraser.flush();
    await this.reader.destroy();
    await this.#mutex.run(() => this.#writer.destroy());
  }

  /**
   * Runs a transaction by hand. knex begins its own deferred, and those fail instead of waiting when they meet
   * another writer.
   */
  async #transact<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
    this.checkFile();
    try {
      await this.#writer.raw('begin immediate');
      const result = await work(this.#writer);
      await this.#writer.raw('commit');
      return result;
    } catch (error) {
      await this.#writer.raw('rollback').catch(() => {});
      throw error;
    }
  }

  /** Deleted words stay in the search index, in free pages, in the gaps of used ones and in the log, until this is done. */
  async #rewrite(): Promise<void> {
    this.checkFile();
    await this.#writer.raw("insert into note_search (note_search) values ('optimize')");
    await this.#writer.raw('vacuum');
    await this.#writer.raw('pragma wal_checkpoint(truncate)');
  }

  /**
   * Turns on write-ahead logging, with retries: this statement ignores the busy timeout when two processes race for
   * it.
   */
  async #useWal(): Promise<void> {
    for (let waited = 0; ; waited += 20) {
      try {
        return await this.#writer.raw('pragma journal_mode = wal');
      } catch (error) {
        if (!hasCode(error, 'SQLITE_BUSY') || waited > BUSY_TIMEOUT_MS) throw error;
        await sleep(20);
      }
    }
  }
}

/** Makes a private folder and its parents. SQLite flushes the folder that holds it, but not that folder's own name. */
async function makeFolder(absolutePath: string): Promise<void> {
  if (existsSync(absolutePath)) return;
  await makeFolder(dirname(absolutePath));
  await mkdir(absolutePath, { recursive: true, mode: 0o700 });
  const parent = await open(dirname(absolutePath));
  await parent.sync().finally(() => parent.close());
}

export function connect(filename: string, driver: Driver = 'sqlite3'): Knex {
  checkDriver(driver);
  return knex({
    client: driver,
    connection: { filename },
    useNullAsDefault: true,
    // Keeps people's text out of error messages, and so out of the log.
    compileSqlOnError: false,
    log: { warn: () => {} },
    pool: { min: 1, max: 1 },
  });
}
