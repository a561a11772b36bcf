import { mkdir, readdir, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { ifMissing, temporaryName } from '#adapters-fs/disk';
import { hasCode, invalid } from '#core/errors';
import { NO_ROOM, type OutgoingFile, type Refusals, type StaticHost } from './target.js';

/** An old address need not be one that a file system can hold. */
const BAD_NAME = ['ENAMETOOLONG', 'ENOTDIR', 'EISDIR', 'EEXIST', 'ERR_INVALID_ARG_VALUE'];

/** A folder that a web server reads. Its files get the usual modes, and each appears whole. */
export class FolderHost implements StaticHost {
  readonly notFoundPage = '404.html';
  readonly pauseMs = 0;

  constructor(readonly name: string) {}

  async list(): Promise<Map<string, number>> {
    if ((await stat(this.name).catch(ifMissing))?.isFile()) {
      throw invalid(`PUBLISH_TARGET, ${this.name}, is a file and not a folder.`);
    }
    const sizes = new Map<string, number>();
    for (const entry of (await readdir(this.name, { recursive: true, withFileTypes: true }).catch(
      ifMissing,
    )) ?? []) {
      const file = join(entry.parentPath, entry.name);
      const stats = entry.isFile() ? await stat(file).catch(ifMissing) : undefined;
      if (stats) sizes.set(relative(this.name, file), stats.size);
    }
    return sizes;
  }

  async upload(files: OutgoingFile[]): Promise<Refusals> {
    const refusals: Refusals = new Map();
    await mkdir(this.name, { recursive: true });
    for (const { path, open } of files) {
      const temporary = join(this.name, temporaryName());
      try {
        await writeFile(temporary, await open());
        await mkdir(dirname(join(this.name, path)), { recursive: true });
        await rename(temporary, join(this.name, path));
      } catch (error) {
        await rm(temporary, { force: true });
        if (hasCode(error, 'ENOSPC', 'EDQUOT', 'EFBIG')) refusals.set(path, NO_ROOM);
        else if (hasCode(error, ...BAD_NAME)) {
          refusals.set(path, 'The folder cannot hold a file of that name.');
        } else throw error;
      }
    }
    return refusals;
  }

  async remove(paths: string[]): Promise<void> {
    for (const path of paths) {
      await rm(join(this.name, path), { force: true });
      await this.#removeIfEmpty(dirname(path));
    }
  }

  /** An empty folder would still tell a hidden post's slug. */
  async #removeIfEmpty(folder: string): Promise<void> {
    if (folder === '.') return;
    try {
      await rmdir(join(this.name, folder));
    } catch (error) {
      if (hasCode(error, 'ENOTEMPTY', 'EEXIST', 'ENOENT')) return;
      throw error;
    }
    await this.#removeIfEmpty(dirname(folder));
  }
}
