import { readFields, readOptionalDate, type DateOptions } from '#core/documents';
import { invalid } from '#core/errors';
import { isObject, textOf, valuesOf } from '#core/properties';
import { EXPORT_FORMAT } from '../export.js';
import { originOf, type Candidate, type Imported } from '../import/candidate.js';
import { fromFeedItem } from './feed-item.js';
import { jsonValues } from './json-values.js';
import { readExportIndex } from './own-export.js';

/** A JSON Feed, a list of `notes`, or the JSON file of our own export. */
export async function* readJsonFile(path: string, options: DateOptions): AsyncIterable<Candidate> {
  let count = 0;
  for await (const { key, value } of jsonValues(path)) {
    if (key === EXPORT_FORMAT) return yield* readExportIndex(path);
    if (key !== 'notes' && key !== 'items') continue;
    const label = textOf(valuesOf(value, key === 'notes' ? 'slug' : 'id')[0]) ?? '';
    const name = `${key}[${count}] ${label}`.trim();
    count++;
    const read = (): Imported => {
      if (!isObject(value)) throw invalid('This is not an object.');
      return key === 'notes' ? fromSimpleNote(value, options) : fromJsonFeedItem(value, options);
    };
    yield { name, read };
  }
}

function fromSimpleNote(note: Record<string, unknown>, options: DateOptions): Imported {
  const isContent = ([key]: [string, unknown]): boolean => key.trim().toLowerCase() === 'content';
  const content = textOf(Object.entries(note).find(isContent)?.[1]);
  if (content === undefined) throw invalid('It has no "content".');
  const { input } = readFields(
    Object.fromEntries(Object.entries(note).filter((entry) => !isContent(entry))),
    options,
  );
  return {
    input: { ...input, content, status: input.status ?? 'draft' },
    provenance: {
      origin: originOf(input.slug ?? content, input.published),
      aliases: input.slug ? [`/note/${input.slug}`] : [],
    },
  };
}

function fromJsonFeedItem(item: Record<string, unknown>, options: DateOptions): Imported {
  const text = (name: string, of: unknown = item): string | undefined => textOf(valuesOf(of, name)[0]);
  const date = (name: string): string | undefined => readOptionalDate(text(name), options);
  return fromFeedItem({
    id: text('id'),
    url: text('url'),
    title: text('title'),
    summary: text('summary'),
    html: text('content_html'),
    text: text('content_text'),
    published: date('date_published'),
    updated: date('date_modified'),
    tags: valuesOf(item, 'tags').flatMap(
      (tag) => textOf(tag)?.split(Array.isArray(item.tags) ? /$^/ : ',') ?? [],
    ),
    bookmark: text('external_url'),
    enclosures: [
      { url: text('image'), type: 'image' },
      ...valuesOf(item, 'attachments').map((file) => ({
        url: text('url', file),
        type: text('mime_type', file),
      })),
    ],
  });
}
