import { open } from 'node:fs/promises';
import { chunksOf } from '#adapters-fs/disk';
import { invalid, messageOf, quote } from '#core/errors';
import { matroskaPatches } from './matroska.js';
import { mp4Patches } from './mp4.js';
import { patched, readAt } from './patches.js';

/** An old MOV can start with any of these. */
const FIRST_BOXES = ['ftyp', 'moov', 'mdat', 'wide', 'free', 'skip'];
const MATROSKA = '1a45dfa3';

/** The bytes of a video or a sound, with zeros wherever it says where it was recorded. Nothing is decoded. */
export async function withoutLocation(path: string, name: string): Promise<AsyncIterable<Uint8Array>> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const head = await readAt(file, 0, 8);
    if (FIRST_BOXES.includes(head.toString('latin1', 4))) {
      return patched(chunksOf(path), await mp4Patches(file, size));
    }
    if (head.toString('hex', 0, 4) === MATROSKA) {
      return patched(chunksOf(path), await matroskaPatches(file, size));
    }
    return chunksOf(path);
  } catch (error) {
    throw invalid(`The location cannot be removed from ${quote(name)}: ${messageOf(error)}.`);
  } finally {
    await file.close();
  }
}
