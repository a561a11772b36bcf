import { createHash } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bytes } from '#core/media';

/** Bytes that wait in a file. A bucket wants their size and their hash first, and may want them twice. */
export interface Spooled {
  file: string;
  size: number;
  sha256: string;
}

export async function withSpooled<T>(source: Bytes, use: (spooled: Spooled) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'starpunk-'));
  const file = join(folder, 'upload');
  const hash = createHash('sha256');
  let size = 0;
  async function* measuring(): AsyncIterable<Uint8Array> {
    for await (const chunk of source instanceof Uint8Array ? [source] : source) {
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  }
  try {
    await writeFile(file, measuring());
    return await use({ file, size, sha256: hash.digest('hex') });
  } finally {
    await rm(folder, { recursive: true });
  }
}
