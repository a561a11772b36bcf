import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { verified } from '#backup';
import { hasCode, messageOf } from '#core/errors';
import { pathsOf, type BlobStore, type MediaService, type StoredBlob } from '#core/media';
import type { NoteService } from '#core/notes';
import { counted, type Progress } from '#core/progress';
import { printError } from '../output.js';

/**
 * Names each media file that is damaged or missing. A file that the database does not know is no fault: an upload
 * that was never acknowledged leaves one.
 */
export async function* mediaFaults(
  blobs: BlobStore,
  media: MediaService,
  progress: Progress,
): AsyncIterable<string> {
  for await (const blob of counted(blobs.list(), 'media file', progress)) {
    if (await isDamaged(blobs, blob)) yield `media/${blob.path}: the bytes do not match the name`;
  }
  for (const file of await media.list()) {
    for (const path of pathsOf(file)) {
      if (!(await blobs.get(path)) && (await media.get(file.id))) yield `media/${path}: the file is missing`;
    }
  }
}

/** Uploads each sound file again that lacks its record or a smaller copy, which makes those anew. */
export async function repairMedia(blobs: BlobStore, media: MediaService, notes: NoteService): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'starpunk-'));
  const isSound = async (path: string): Promise<boolean> => {
    const blob = await blobs.get(path);
    return blob !== undefined && !(await isDamaged(blobs, blob));
  };
  try {
    for await (const { id, path } of blobs.list()) {
      const known = await media.get(id);
      // A WebP file that no note uses is most likely a smaller copy.
      const isCopy =
        !known && path.endsWith('.webp') && (await notes.as('owner').list({ media: id })).notes.length === 0;
      const isWhole =
        known && (await Promise.all(known.copies.map((copy) => isSound(copy.path)))).every(Boolean);
      if (isCopy || isWhole || !(await isSound(path))) continue;
      await writeFile(join(folder, 'file'), await blobs.open(path));
      const outcome = await media
        .add([{ path: join(folder, 'file'), name: known?.name }], undefined, () => 'Recorded anew')
        .catch(messageOf);
      printError(`media/${path}: ${outcome}`);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function isDamaged(blobs: BlobStore, { id }: StoredBlob): Promise<boolean> {
  try {
    await finished(Readable.from(verified(await blobs.open(id), id)).resume());
    return false;
  } catch (error) {
    // It may have been deleted since it was listed.
    return !hasCode(error, 'not_found');
  }
}
