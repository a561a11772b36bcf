import { randomBytes } from 'node:crypto';
import { linkSync, mkdirSync, type Stats } from 'node:fs';
import { copyFile, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { HOUR } from '#core/clock';
import { ifMissing, makeFolder, syncFolder } from '../disk/durable.js';

interface RetiredFile {
  path: string;
  noteId: number;
  /** Its size and time when it was retired. */
  fingerprint: string;
  inode: string;
}

/**
 * Keeps a hard link, for an hour, to each note file that a write replaces or removes. A program that had the file
 * open goes on writing to it, and without the link those words would be in no file at all.
 */
export class RetiredFiles {
  /** Each file goes to the first of these folders that takes it, since a link cannot cross disks. */
  constructor(private readonly folders: string[]) {}

  add(path: string, stats: Stats, noteId: number): void {
    const name = [noteId, fingerprintOf(stats), stats.ino, randomBytes(4).toString('hex')].join('_');
    for (const folder of this.folders) {
      try {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        return linkSync(path, join(folder, name));
      } catch {
        // Some file systems have no links. The write must go through all the same.
      }
    }
  }

  /** Moves each file that has been written to since to the path that `rescue` gives, and removes old ones. */
  async sweep(rescue: (noteId: number) => Promise<string>): Promise<void> {
    for (const { path, noteId, fingerprint, inode } of await this.#list()) {
      const stats = await stat(path).catch(ifMissing);
      if (!stats) continue;
      // In a copy of the data folder every file has a new time, and only its size can tell.
      const isCopy = String(stats.ino) !== inode;
      const isUntouched = isCopy
        ? fingerprint.startsWith(`${stats.size}-`)
        : fingerprintOf(stats) === fingerprint;
      if (!isUntouched) await moveFile(path, await rescue(noteId)).catch(ifMissing);
      else if (Date.now() - stats.ctimeMs > HOUR) await rm(path, { force: true });
    }
  }

  async purge(noteId: number): Promise<void> {
    for (const file of await this.#list()) {
      if (file.noteId === noteId) await rm(file.path, { force: true });
    }
  }

  async #list(): Promise<RetiredFile[]> {
    const files = [];
    for (const folder of this.folders) {
      for (const name of (await readdir(folder).catch(ifMissing)) ?? []) {
        const [noteId, fingerprint, inode] = name.split('_');
        if (fingerprint && inode) {
          files.push({ path: join(folder, name), noteId: Number(noteId), fingerprint, inode });
        }
      }
    }
    return files;
  }
}

function fingerprintOf({ size, mtimeMs }: Stats): string {
  return `${size}-${mtimeMs}`;
}

async function moveFile(from: string, to: string): Promise<void> {
  await makeFolder(dirname(to));
  await rename(from, to).catch(async () => {
    await copyFile(from, to);
    await rm(from);
  });
  await syncFolder(dirname(to));
}
