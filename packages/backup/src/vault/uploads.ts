import { open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { hashFile, ifMissing, makeFolder } from '#adapters-fs/disk';
import { hasCode, invalid, StarPunkError } from '#core/errors';
import type { FolderTarget } from '../folder-target.js';

/** Large files on their way into a vault. What has arrived of one is kept, so that a later try can go on from there. */
export class Uploads {
  readonly #folder: string;
  readonly #underWay = new Map<string, { request: Readable; ended: Promise<unknown> }>();

  constructor(
    vaultPath: string,
    private readonly target: FolderTarget,
  ) {
    this.#folder = join(vaultPath, 'uploads');
  }

  /** How many bytes have arrived. */
  async sizeOf(sha256: string): Promise<number> {
    await this.#interrupt(sha256);
    return (await stat(join(this.#folder, sha256)).catch(ifMissing))?.size ?? 0;
  }

  /** Adds the rest of a file, and moves it into the target. `body` is what is read from `request`. */
  async complete(
    sha256: string,
    offset: number,
    request: Readable,
    body: AsyncIterable<Uint8Array>,
  ): Promise<void> {
    if (this.#underWay.has(sha256)) {
      throw new StarPunkError('conflict', 'This file is being uploaded already.');
    }
    const work = this.#append(sha256, offset, body).finally(() => this.#underWay.delete(sha256));
    this.#underWay.set(sha256, { request, ended: work.catch(() => {}) });
    await work;
  }

  /** Removes the beginnings of files that are not wanted any more, such as yesterday's database. */
  async keepOnly(wanted: Set<string>): Promise<void> {
    for (const name of (await readdir(this.#folder).catch(ifMissing)) ?? []) {
      // One that is under way may be another backup's.
      if (!wanted.has(name) && !this.#underWay.has(name)) await rm(join(this.#folder, name), { force: true });
    }
  }

  /** Ends the upload of a file, if there is one. A broken connection can look open for a long time. */
  async #interrupt(sha256: string): Promise<void> {
    const upload = this.#underWay.get(sha256);
    upload?.request.destroy();
    await upload?.ended;
  }

  async #append(sha256: string, offset: number, body: AsyncIterable<Uint8Array>): Promise<void> {
    const path = join(this.#folder, sha256);
    await makeFolder(this.#folder);
    const file = await open(path, 'a', 0o600);
    try {
      const { size } = await file.stat();
      if (size !== offset) throw new StarPunkError('conflict', `The upload has to go on from byte ${size}.`);
      for await (const chunk of body) await file.appendFile(chunk);
      await file.sync();
    } catch (error) {
      // A vault that is full needs the room for the next manifest.
      if (hasCode(error, 'too_large')) await rm(path);
      throw error;
    } finally {
      await file.close();
    }
    if ((await hashFile(path)) === sha256) return this.target.moveIn(sha256, path);
    await rm(path);
    throw invalid(`The bytes do not match their hash ${sha256}.`);
  }
}
