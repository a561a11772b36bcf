import assert from 'node:assert/strict';
import type { StorageTest } from './contract.js';

export function recordStoreContract(test: StorageTest): void {
  test('keeps records whole, and collections apart', async (storage) => {
    const { records } = storage;
    const value = { text: 'NUL \0 and 🎉', list: [1, null] };
    await records('sessions').put('key', 'old');
    await records('sessions').put('key', value);
    assert.deepEqual(await records('sessions').get('key'), value);
    assert.deepEqual(await records('sessions').getMany(['none', 'key', 'key']), [value]);
    assert.equal(await records('tokens').get('key'), undefined);
    assert.ok((await storage.collections()).includes('sessions'));
  });

  test('lists records by prefix in key order, whatever the keys hold', async ({ records }) => {
    const store = records<number>('things');
    const keys = ['..', '../A', 'A', 'a%', 'a/1', 'a/2', 'a_', '~'.repeat(200)];
    for (const key of keys.toReversed()) await store.put(key, keys.indexOf(key));
    assert.deepEqual(
      await store.list(),
      keys.map((key, i) => [key, i]),
    );
    assert.deepEqual(await store.list('a/'), [
      ['a/1', 4],
      ['a/2', 5],
    ]);
    assert.deepEqual(await store.list('a%'), [['a%', 3]]);
  });

  test('loses none of many updates to a record at once', async ({ records }) => {
    const add = (): Promise<unknown> => records<number>('counts').update('key', (count = 0) => count + 1);
    await Promise.all(Array.from({ length: 20 }, add));
    assert.equal(await records('counts').get('key'), 20);
  });

  test('writes nothing when an update throws, and removes a record when it gives nothing', async ({
    records,
  }) => {
    const store = records('things');
    await store.put('key', 1);
    await assert.rejects(
      store.update('key', () => assert.fail('refused')),
      /refused/,
    );
    assert.equal(await store.get('key'), 1);
    await store.update('key', () => undefined);
    assert.deepEqual(await store.list(), []);
  });

  test('hands a deleted record to one caller only', async ({ records }) => {
    const store = records('codes');
    await store.put('key', 'once');
    const taken = await Promise.all([1, 2, 3].map(() => store.delete('key')));
    assert.deepEqual(taken.filter(Boolean), ['once']);
  });
}
