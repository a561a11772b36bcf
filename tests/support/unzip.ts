import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { temporaryFolder } from './folders.js';

/** Unpacks a zip into a new folder with the system's `unzip`, which fails if a checksum is wrong. */
export async function unzipped(bytes) {
  const folder = await temporaryFolder();
  await writeFile(join(folder, 'site.zip'), Buffer.from(bytes));
  execFileSync('unzip', ['-q', 'site.zip', '-d', 'site'], {
    cwd: folder,
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
  });
  return join(folder, 'site');
}
