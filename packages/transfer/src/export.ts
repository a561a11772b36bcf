import type { SavedSettings } from '#config';
import { writeDocument } from '#core/documents';
import { messageOf } from '#core/errors';
import { pathsOf, type BlobStore, type MediaService } from '#core/media';
import { everyNote, type Note, type NoteStore, type TagService } from '#core/notes';
import type { ProfileService } from '#core/profile';
import type { Progress } from '#core/progress';
import type { SiteUrls } from '#core/site-urls';
import type { Storage } from '#core/storage';
import type { ResponseService } from '#core/responses';
import type { ExportWriter } from './export-writers.js';

export const EXPORT_INDEX = 'starpunk.json';
export const EXPORT_FORMAT = 'starpunk-export';
export const EXPORT_VERSION = 1;

interface ExportSource {
  storage: Storage;
  blobs: BlobStore;
  media: MediaService;
  profile: ProfileService;
  responses: ResponseService;
  savedSettings: SavedSettings;
  tags: TagService;
  urls: SiteUrls;
}

/** Writes every note, hidden and deleted ones too, with the media and an index that has all else. Resolves with the number of notes. */
export async function exportSite(
  { storage, blobs, media, responses, profile, savedSettings, tags, urls }: ExportSource,
  writer: ExportWriter,
  progress?: Progress,
): Promise<number> {
  const files = await media.list();
  const received = await responses.everything();
  const paths = [...new Set([...files.flatMap(pathsOf), ...received.flatMap(({ avatar }) => avatar ?? [])])];
  for (const [i, path] of paths.entries()) {
    progress?.(`${i} of ${paths.length} media files`);
    await writer.write(`media/${path}`, bytesOf(blobs, path));
  }

  let count = 0;
  for await (const note of eachNoteOnce(storage.notes)) {
    await writer.write(pathOf(note), [writeDocument(note)]);
    count++;
    progress?.(`${count} posts`);
  }

  progress?.(`writing ${EXPORT_INDEX}`);
  const head = {
    [EXPORT_FORMAT]: EXPORT_VERSION,
    site: urls.home,
    profile: await profile.get(),
    settings: await savedSettings.get(),
    media: files.reverse(),
    'tag-redirects': await tags.storedRedirects(),
    responses: received,
  };
  await writer.write(EXPORT_INDEX, indexOf(head, storage.notes));
  return count;
}

/** The file is opened only when it is read, so that a writer which gives up leaves nothing open. */
async function* bytesOf(blobs: BlobStore, path: string): AsyncIterable<Uint8Array> {
  try {
    yield* await blobs.open(path);
  } catch (cause) {
    throw new Error(`media/${path} cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** A note whose date is changed during the export may come by twice. */
async function* eachNoteOnce(store: NoteStore): AsyncIterable<Note> {
  const seen = new Set<number>();
  for await (const { file, wish, ...note } of everyNote(store)) {
    if (seen.has(note.id)) continue;
    seen.add(note.id);
    yield note;
  }
}

function pathOf({ deleted, page, published, slug }: Note): string {
  if (deleted) return `trash/${slug}.md`;
  return page ? `pages/${slug}.md` : `notes/${published.slice(0, 7).replace('-', '/')}/${slug}.md`;
}

/** The JSON of the head, with the notes added to it one at a time. */
async function* indexOf(head: object, store: NoteStore): AsyncIterable<string> {
  yield `${JSON.stringify(head).slice(0, -1)},"notes":[`;
  let separator = '';
  for await (const note of eachNoteOnce(store)) {
    yield `${separator}\n${JSON.stringify(note)}`;
    separator = ',';
  }
  yield '\n]}\n';
}
