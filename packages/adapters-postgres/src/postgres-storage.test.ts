import pg from 'pg';
import { NoteService } from 'starpunk/core';
import { storageContract } from 'starpunk/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksPostgres } from '../../../bench/postgres.js';
import { newDatabase } from '../../../tests/support/storages.js';
import { openPostgresStorage } from './postgres-storage.js';

describe.skipIf(lacksPostgres)('PostgreSQL', () => {
  storageContract(test, async () => openPostgresStorage(await newDatabase()));

  test('stores a note with more words than its index holds, and finds a phrase far into one', async () => {
    const storage = await openPostgresStorage(await newDatabase());
    onTestFinished(() => storage.close());
    const notes = new NoteService({ store: storage.notes, clock: Date.now });
    await notes.create({ content: Array.from({ length: 200_000 }, (_, i) => `w${i}`).join(' ') });
    const { id } = await notes.create({ content: `${'東の京'.repeat(10_000)}東京` });
    expect((await notes.as('owner').list({ search: '東京' })).notes).toMatchObject([{ id }]);
  });

  test('leaves a database from a newer version alone', async () => {
    const url = await newDatabase();
    await (await openPostgresStorage(url)).close();
    const client = new pg.Client(url);
    await client.connect();
    await client.query('update starpunk.format set version = 99').finally(() => client.end());
    await expect(openPostgresStorage(url)).rejects.toThrow(/format 99, from a newer StarPunk/);
  });
});
