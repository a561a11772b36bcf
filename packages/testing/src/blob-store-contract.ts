import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { sha256 } from '#core/crypto';
import type { BlobStore } from '#core/media';
import type { Test } from './contract.js';

const BYTES = Buffer.from('0123456789');
const ID = sha256(BYTES);
const PATH = `${ID.slice(0, 2)}/${ID.slice(2, 4)}/${ID.slice(4)}.txt`;

/** Registers the tests that every blob store has to pass. `open` gives a new, empty one each time. */
export function blobStoreContract(test: Test, open: () => BlobStore | Promise<BlobStore>): void {
  test('finds a blob by its id or path, with or without the extension', async () => {
    const store = await open();
    const { id, path, size, isDuplicate } = await store.put(
      Readable.from([BYTES.subarray(0, 3), BYTES.subarray(3)]),
      'txt',
    );
    assert.deepEqual([id, path, size, isDuplicate], [ID, PATH, 10, false]);
    for (const name of [ID, `${ID}.txt`, PATH, PATH.slice(0, -4)]) {
      assert.equal((await store.get(name))?.path, PATH);
      assert.equal(await text(await store.open(name)), '0123456789');
    }
    assert.equal(await text(await store.open(ID, { start: 2, end: 4 })), '234');
  });

  test('keeps the same bytes once, also when they arrive together', async () => {
    const store = await open();
    await Promise.all([1, 2, 3, 4].map(() => store.put(BYTES, 'txt')));
    const { path, isDuplicate } = await store.put(BYTES, 'bin');
    assert.deepEqual([path, isDuplicate, await pathsIn(store)], [PATH, true, [PATH]]);
  });

  test('keeps nothing of a source that fails', async () => {
    const store = await open();
    async function* failing(): AsyncIterable<Uint8Array> {
      yield BYTES;
      throw new Error('cut off');
    }
    await assert.rejects(store.put(failing()), /cut off/);
    assert.deepEqual(await pathsIn(store), []);
  });

  test('deletes a blob, and knows no other names', async () => {
    const store = await open();
    await store.put(BYTES, 'txt');
    for (const name of ['', '..', `../${PATH}`, ID.slice(0, 10)]) {
      assert.equal(await store.get(name), undefined);
    }
    await assert.rejects(store.put(Buffer.from('x'), '../x'), { code: 'invalid_request' });
    assert.deepEqual(
      [await store.delete(PATH), await store.delete(ID), await pathsIn(store)],
      [true, false, []],
    );
    await assert.rejects(store.open(ID), { code: 'not_found' });
  });
}

async function pathsIn(store: BlobStore): Promise<string[]> {
  const paths = [];
  for await (const { path } of store.list()) paths.push(path);
  return paths;
}
