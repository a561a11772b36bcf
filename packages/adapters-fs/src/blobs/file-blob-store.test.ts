import { createReadStream } from 'node:fs';
import { readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { blobStoreContract } from 'starpunk/testing';
import { expect, test } from 'vitest';
import { filesIn, temporaryFolder } from '../../../../tests/support/folders.js';
import { FileBlobStore } from './file-blob-store.js';

blobStoreContract(test, async () => new FileBlobStore(await temporaryFolder()));

test('copies a file, counts it, and prunes its folders after it', async () => {
  const [root, source] = [await temporaryFolder(), join(await temporaryFolder(), 'Photo.JPG')];
  await writeFile(source, 'bytes');
  const store = new FileBlobStore(root);
  const puts = await Promise.all([store.put(source), store.put(source)]);
  const { absolutePath } = puts[0];
  expect(puts.map(({ isDuplicate }) => isDuplicate).sort()).toEqual([false, true]);
  expect([absolutePath.slice(-4), await readFile(absolutePath, 'utf8')]).toEqual(['.jpg', 'bytes']);
  expect([
    await store.exists(absolutePath),
    await store.exists(source),
    await store.count(),
    await store.size(),
  ]).toEqual([true, false, 1, 5]);
  await store.delete(absolutePath);
  expect(await readdir(root)).toEqual([]);
});

test('finds a file that has changed, and mends it when the bytes come again', async () => {
  const store = new FileBlobStore(await temporaryFolder());
  const { path, absolutePath } = await store.put(Buffer.from('good'));
  await writeFile(absolutePath, 'rotten');
  expect(await Readable.from(store.corrupted()).toArray()).toEqual([path]);
  await store.put(Buffer.from('good'));
  expect(await Readable.from(store.corrupted()).toArray()).toEqual([]);
});

test('files a folder anew for another layout', async () => {
  const root = await temporaryFolder();
  await new FileBlobStore(root).put(Buffer.from('abc'), 'txt');
  const store = new FileBlobStore(root, { depth: 1, width: 3, algorithm: 'md5' });
  expect(await store.repair()).toHaveLength(1);
  expect([await readdir(root), await filesIn(root)]).toEqual([
    ['900'],
    ['900/150983cd24fb0d6963f7d28e17f72.txt'],
  ]);
});

test('rejects a stream that fails at once, and follows no link out of its root', async () => {
  const [root, outside] = [await temporaryFolder(), await temporaryFolder()];
  await expect(
    new FileBlobStore(join(root, 'new')).put(createReadStream(join(root, 'none'))),
  ).rejects.toThrow(/ENOENT/);
  await symlink(outside, join(root, '2c'));
  await expect(new FileBlobStore(root).put(Buffer.from('hello'))).rejects.toThrow(/link out of the store/);
  expect(await readdir(outside)).toEqual([]);
});
