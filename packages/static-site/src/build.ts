import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ifMissing } from '#adapters-fs/disk';
import type { Bytes } from '#core/media';
import type { Progress } from '#core/progress';
import { StaticSite, type StaticSiteSource } from './static-site.js';

const MARKER = '.starpunk-build';

/** Writes the static site into a folder of its own, and resolves with the number of files. */
export async function buildInto(
  folder: string,
  source: StaticSiteSource,
  progress?: Progress,
): Promise<number> {
  let count = 0;
  async function write(path: string, data: string | Bytes): Promise<void> {
    const file = join(folder, path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, data);
    count++;
    progress?.(`${count} files`);
  }

  await clear(folder);
  await write(MARKER, 'A new build replaces the contents of this folder.\n');
  await new StaticSite(source, {
    write,
    writeMedia: async (path, blob) => write(path, await source.blobs.open(blob.path)),
  }).build();
  return count;
}

/** What an earlier build wrote has to go: a note may have been deleted since. */
async function clear(folder: string): Promise<void> {
  const names = (await readdir(folder).catch(ifMissing)) ?? [];
  const built = names.filter((name) => !name.startsWith('.') && name !== 'CNAME');
  if (built.length > 0 && !names.includes(MARKER)) {
    throw new Error(`${folder} is neither empty nor an earlier build.`);
  }
  for (const name of built) await rm(join(folder, name), { recursive: true });
}
