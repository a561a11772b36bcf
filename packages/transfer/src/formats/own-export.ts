import { join } from 'node:path';
import type { Media } from '#core/media';
import type { Note } from '#core/notes';
import { isObject, textOf } from '#core/properties';
import { OWNER_ID } from '#core/responses';
import { EXPORT_FORMAT, EXPORT_INDEX, EXPORT_VERSION } from '../export.js';
import {
  originOf,
  type Candidate,
  type Imported,
  type ReadOptions,
  type Skipped,
} from '../import/candidate.js';
import { ExportedResponses } from './exported-response.js';
import { jsonValues } from './json-values.js';
import { readMarkdown } from './markdown.js';

/** Reads one of our own exports. The notes come from the Markdown files, which the owner may have edited since. */
export async function* readExport(folder: string, options: ReadOptions): AsyncIterable<Candidate> {
  const responses = new ExportedResponses(folder);
  for await (const { key, value } of jsonValues(join(folder, EXPORT_INDEX))) {
    if (key === 'notes') break;
    if (key !== 'media') {
      yield* readHead(key, value, responses);
      continue;
    }
    const { name, path } = value as Media;
    yield { name: name ?? path, mediaPath: join(folder, 'media', join('/', path)) };
  }
  yield { name: 'the mentions of you', responsesToOwner: await responses.under(OWNER_ID) };
  for await (const candidate of readMarkdown(folder, options)) {
    if (!('read' in candidate)) {
      yield candidate;
      continue;
    }
    const read = async (): Promise<Imported | Skipped> => {
      const note = await candidate.read();
      return 'input' in note ? { ...note, responses: await responses.under(note.provenance.id) } : note;
    };
    yield { name: candidate.name, read };
  }
}

/** Reads the JSON file of an export by itself, which has all but the media. */
export async function* readExportIndex(path: string): AsyncIterable<Candidate> {
  const responses = new ExportedResponses();
  for await (const { key, value } of jsonValues(path)) {
    if (key !== 'notes') {
      yield* readHead(key, value, responses);
      continue;
    }
    const { id, clientId, formerSlugs, aliases, origin, deleted, undated, ...input } = value as Note;
    const read = async (): Promise<Imported> => ({
      input,
      provenance: {
        id,
        clientId,
        formerSlugs,
        aliases,
        deleted,
        undated,
        origin: origin ?? originOf(id, formerSlugs[0] ?? input.slug, input.published),
      },
      responses: await responses.under(id),
    });
    yield { name: `the post ${input.slug}`, read };
  }
}

/** One of the values that stand before the notes. */
function* readHead(key: string, value: unknown, responses: ExportedResponses): Iterable<Candidate> {
  if (key === EXPORT_FORMAT && !(Number(value) <= EXPORT_VERSION)) {
    throw new Error('A newer StarPunk wrote this export.');
  }
  if (key === 'tag-redirects') yield { name: 'a renamed tag', tagRedirect: value };
  if (key === 'responses' && !responses.add(value)) yield { name: 'a response', skipped: 'It is damaged.' };
  if (!isObject(value)) return;
  if (key === 'settings') yield { name: 'the settings', settings: value };
  if (key !== 'profile') return;
  yield {
    name: 'the profile',
    profile: { name: textOf(value.name), photo: textOf(value.photo), bio: textOf(value.bio) },
  };
}
