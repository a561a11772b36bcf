import { createHash } from 'node:crypto';
import { open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { HOUR } from '#core/clock';
import { ifMissing, isTemporary } from './durable.js';

/** A file's bytes in one buffer that is used again and again: finish with a chunk before asking for the next. */
export async function* chunksOf(path: string): AsyncIterable<Uint8Array> {
  const file = await open(path);
  try {
    const buffer = Buffer.allocUnsafe(Math.min((await file.stat()).size + 1, 256 * 1024));
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

export async function hashFile(path: string, algorithm = 'sha256'): Promise<string> {
  const hash = createHash(algorithm);
  for await (const chunk of chunksOf(path)) hash.update(chunk);
  return hash.digest('hex');
}

/** The relative paths of the files below a folder, in order, without hidden ones and without following links. */
export async function* walk(root: string, folder = ''): AsyncGenerator<string> {
  const entries = (await readdir(join(root, folder), { withFileTypes: true }).catch(ifMissing)) ?? [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith('.')) continue;
    if (entry.isDirectory()) yield* walk(root, join(folder, entry.name));
    else if (entry.isFile()) yield join(folder, entry.name);
  }
}

/** Removes the temporary files that a crash has left in a folder. Young ones may belong to a live process. */
export async function removeAbandoned(folder: string): Promise<void> {
  for (const name of (await readdir(folder).catch(() => [])).filter(isTemporary)) {
    const { mtimeMs = Infinity } = (await stat(join(folder, name)).catch(ifMissing)) ?? {};
    if (Date.now() - mtimeMs > HOUR) await rm(join(folder, name), { force: true });
  }
}
