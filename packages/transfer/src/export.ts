import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ifMissing } from '#adapters-fs/disk';
import { writeDocument } from '#core/documents';
import { pathsOf, type BlobStore, type Bytes, type MediaService } from '#core/media';
import { everyNote } from '#core/notes';
import type { ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Storage } from '#core/storage';

export const EXPORT_INDEX = 'starpunk.json';
export const EXPORT_FORMAT = 'starpunk-export';
export const EXPORT_VERSION = 1;

interface ExportSource {
  storage: Storage;
  blobs: BlobStore;
  media: MediaService;
  profile: ProfileService;
  urls: SiteUrls;
}

/** Writes every note, hidden and deleted ones too, into an empty folder. Resolves with their number. */
export async function exportSite(
  { storage, blobs, media, profile, urls }: ExportSource,
  folder: string,
): Promise<number> {
  const entries = (await readdir(folder).catch(ifMissing)) ?? [];
  // The site may be read from a working copy in this very folder, if no other disk had room.
  if (entries.some((name) => !name.startsWith('.starpunk-copy-'))) {
    throw new Error(`${folder} is not empty. Export into a new folder.`);
  }
  const write = async (path: string, data: string | Bytes | AsyncIterable<string>): Promise<void> => {
    await mkdir(dirname(join(folder, path)), { recursive: true, mode: 0o700 });
    await writeFile(join(folder, path), data, { mode: 0o600 });
  };

  const files = await media.list();
  for (const path of files.flatMap(pathsOf)) await write(join('media', path), await blobs.open(path));

  let count = 0;
  async function* index(): AsyncIterable<string> {
    const head = {
      [EXPORT_FORMAT]: EXPORT_VERSION,
      site: urls.home,
      profile: await profile.get(),
      media: files.reverse(),
    };
    yield `${JSON.stringify(head).slice(0, -1)},"notes":[`;
    for await (const { file, ...note } of everyNote(storage.notes)) {
      const place = note.deleted ? 'trash' : join('notes', note.published.slice(0, 7).replace('-', '/'));
      await write(join(place, `${note.slug}.md`), writeDocument(note));
      const separator = count > 0 ? ',' : '';
      count++;
      yield `${separator}\n${JSON.stringify(note)}`;
    }
    yield '\n]}\n';
  }
  await write(EXPORT_INDEX, index());
  return count;
}
