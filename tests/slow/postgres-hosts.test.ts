import pg from 'pg';
import { openPostgresStorage } from 'starpunk/adapters-postgres';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { lacksPostgres } from '../../bench/postgres.js';
import { lacksPgBouncer, pooled } from '../support/hosting.js';
import { openTestSite } from '../support/site.js';
import { newDatabase } from '../support/storages.js';

async function ask(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(statement).finally(() => client.end());
}

async function expectWorking(DATABASE_URL) {
  const [one, two] = await Promise.all([1, 2].map(() => openTestSite({ STORAGE: 'postgres', DATABASE_URL })));
  expect(await one.status('health')).toBe(200);
  await Promise.all(
    [1, 2, 3, 4, 5, 6].map((i) => (i % 2 ? one : two).create(`content=Post ${i}&category=mills`)),
  );
  await one.services.notes.delete((await one.services.notes.as('owner').find('post-1')).id);
  expect(await two.text('search?q=post')).toContain('note/post-6');
  expect(await two.services.notes.as('visitor').tags()).toEqual([{ key: 'mills', name: 'mills', count: 5 }]);
  await Promise.all([one.close(), two.close()]);
}

describe.skipIf(lacksPostgres)('PostgreSQL as hosts offer it', () => {
  test.skipIf(lacksPgBouncer).each([
    ['its defaults', ''],
    // Resetting after each transaction shows any state that a session is counted on to keep.
    ['transaction pooling', 'pool_mode = transaction\ndefault_pool_size = 2\nserver_reset_query_always = 1'],
  ])('two nodes work through PgBouncer with %s', async (_, settings) => {
    const url = await newDatabase();
    // By default, a user called starpunk would find the schema of that name anyway.
    await ask(url, `alter database ${url.split('/').at(-1)} set search_path = public`);
    await expectWorking(await pooled(url, settings));
  });

  test('a user with no right but to one schema is told what is missing, and then works', async () => {
    const url = await newDatabase();
    const user = `user_${url.slice(-12)}`;
    await ask(url, `create role ${user} login`);
    const ownUrl = url.replace('starpunk@', `${user}@`);
    await expect(openPostgresStorage(ownUrl)).rejects.toThrow(
      /permission denied.*create schema starpunk authorization/,
    );
    await ask(url, `create schema starpunk; grant usage, create on schema starpunk to ${user}`);
    await expectWorking(ownUrl);
  });

  test.each(['LATIN1', 'SQL_ASCII'])(
    'a database in %s is refused by that name, and left empty',
    async (encoding) => {
      const server = inject('postgres');
      const name = `test_${encoding.toLowerCase()}`;
      await ask(`${server}postgres`, `create database ${name} encoding '${encoding}' template template0`);
      onTestFinished(() => ask(`${server}postgres`, `drop database ${name} with (force)`));
      await expect(openPostgresStorage(server + name)).rejects.toThrow(
        `its encoding is ${encoding}, and it has to be UTF-8`,
      );
      expect((await ask(server + name, "select from pg_namespace where nspname = 'starpunk'")).rowCount).toBe(
        0,
      );
    },
  );
});
