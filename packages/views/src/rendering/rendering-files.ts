import { statSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { VERSION } from '#config';
import { sha256 } from '#core/crypto';
import type { PackedRendering } from './packing.js';

/** Changes with each release and each build, so that nothing which older code rendered is used. */
const BUILD = `${VERSION} ${statSync(new URL(import.meta.url), { throwIfNoEntry: false })?.mtimeMs} ${process.version}`;
const CHECKSUM_LENGTH = 64;
const SIZE_LENGTH = 4;

/**
 * Keeps each note's latest rendering in a file, so that it outlasts a restart and the cache in memory. The files are
 * only a cache: one that is missing, damaged or outdated is passed over, and so is a failure to write one.
 */
export class RenderingFiles {
  readonly #folder: string;

  /** A static copy has other addresses in its texts, and so a folder of its own. */
  constructor(dataPath: string, isStatic = false) {
    this.#folder = join(dataPath, 'work', isStatic ? 'rendered-static' : 'rendered');
  }

  /** `key` stands for all that the rendering depends on. */
  async read(noteId: number, key: string): Promise<PackedRendering | undefined> {
    const file = await readFile(this.#pathOf(noteId)).catch(() => Buffer.alloc(0));
    const body = file.subarray(CHECKSUM_LENGTH);
    if (file.toString('latin1', 0, CHECKSUM_LENGTH) !== checksumOf(key, body)) return undefined;
    return { unpackedSize: body.readUInt32BE(), bytes: body.subarray(SIZE_LENGTH) };
  }

  async write(noteId: number, key: string, { bytes, unpackedSize }: PackedRendering): Promise<void> {
    const body = Buffer.concat([Buffer.alloc(SIZE_LENGTH), bytes]);
    body.writeUInt32BE(unpackedSize);
    // Without its parents, so that a site on a host's own storage gets no data folder from this.
    await mkdir(this.#folder, { mode: 0o700 }).catch(() => undefined);
    await writeFile(this.#pathOf(noteId), [checksumOf(key, body), body], { mode: 0o600 }).catch(
      () => undefined,
    );
  }

  /** Also removes what a static copy has kept of the note. */
  async remove(noteId: number): Promise<void> {
    for (const folder of ['rendered', 'rendered-static']) {
      await rm(join(this.#folder, '..', folder, String(noteId)), { force: true });
    }
  }

  #pathOf(noteId: number): string {
    return join(this.#folder, String(noteId));
  }
}

function checksumOf(key: string, body: Buffer): string {
  return sha256(`${BUILD} ${key} ${sha256(body)}`);
}
