import { readFile } from 'node:fs/promises';
import { join, normalize } from 'node:path';
import { readTables } from '#adapters-sqlite';
import { readOptionalDate } from '#core/documents';
import { invalid } from '#core/errors';
import { textOf } from '#core/properties';
import { decodeText, toFlag } from '#core/text';
import { originOf, type Candidate, type Imported } from '../import/candidate.js';

type Row = Record<string, unknown>;

/** The data folder of the Python StarPunk, which keeps its times in UTC. */
export async function* readPythonSite(folder: string): AsyncIterable<Candidate> {
  const [notes = [], tags = [], links = []] = await readTables(join(folder, 'starpunk.db'), [
    'notes',
    'tags',
    'note_tags',
  ]);
  if (notes[0] && !('file_path' in notes[0])) {
    throw new Error(
      'This is the data folder of this StarPunk, not of the Python one. Run "starpunk export" there, and import that.',
    );
  }
  const names = new Map(tags.map((tag) => [tag.id, textOf(tag.display_name ?? tag.name)]));
  const tagsByNote = new Map<unknown, string[]>();
  for (const { note_id, tag_id } of links) {
    tagsByNote.set(note_id, [...(tagsByNote.get(note_id) ?? []), names.get(tag_id) ?? []].flat());
  }
  for (const row of notes) {
    yield { name: String(row.file_path), read: () => fromRow(folder, row, tagsByNote.get(row.id)) };
  }
}

async function fromRow(folder: string, row: Row, tags?: string[]): Promise<Imported> {
  const timeOf = (value: unknown): string | undefined => readOptionalDate(textOf(value), { timeZone: 'UTC' });
  const published = timeOf(row.created_at);
  const updated = timeOf(row.updated_at);
  const deleted = timeOf(row.deleted_at);
  const slug = String(row.slug);
  // The path may be absolute, or relative to the data folder or to the notes in it.
  const path = normalize(`/${String(row.file_path)}`).replace(/^.*\/notes\//, '');
  const places = [join('notes', path), ...(deleted ? [join('.trash', path)] : [])];
  const bytes = await Promise.any(places.map((place) => readFile(join(folder, place)))).catch(() => {
    throw invalid('The file is missing.');
  });
  return {
    input: {
      content: decodeText(bytes),
      slug,
      tags,
      published,
      updated: updated === published ? undefined : updated,
      status: toFlag(row.published) ? 'published' : 'draft',
    },
    provenance: {
      origin: originOf(slug, published),
      aliases: [`/note/${slug}`],
      deleted: deleted || undefined,
    },
  };
}
