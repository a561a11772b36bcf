import { join } from 'node:path';
import { openFileStorage } from 'starpunk/adapters-fs';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { memoryStorage } from 'starpunk/core';
import { sessionStoreContract, tokenStoreContract } from 'starpunk/testing';
import { describe, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../../tests/support/folders.js';

describe.each([
  ['memory', memoryStorage],
  ['files', (dataPath) => openFileStorage({ dataPath })],
  ['SQLite', (dataPath) => openSqliteStorage({ path: join(dataPath, 'test.db') })],
])('in %s', (_, openStorage) => {
  async function open(collection) {
    const storage = await openStorage(await temporaryFolder());
    onTestFinished(() => storage.close());
    return storage.records(collection);
  }
  describe('sessions', () => sessionStoreContract(test, () => open('sessions')));
  describe('tokens', () => tokenStoreContract(test, () => open('tokens')));
});
