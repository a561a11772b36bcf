import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { expect } from 'vitest';
import { fromBuffer } from 'yauzl';
import { folderWith } from './folders.js';

/** Unpacks a zip into a new folder, and fails if a checksum is wrong. */
export async function unzipped(bytes) {
  const zip = await promisify(fromBuffer)(Buffer.from(bytes), { lazyEntries: true });
  const files = {};
  for await (const entry of zip.eachEntry()) {
    files[entry.fileName] = await buffer(await zip.openReadStreamPromise(entry));
    expect(crc32(files[entry.fileName]), entry.fileName).toBe(entry.crc32);
  }
  return folderWith(files);
}
