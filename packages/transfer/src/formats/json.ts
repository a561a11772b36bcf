import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readFields, readOptionalDate, type DateOptions } from '#core/documents';
import { invalid } from '#core/errors';
import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import { EXPORT_FORMAT } from '../export.js';
import { originOf, type Candidate, type Imported } from '../import/candidate.js';
import { fromFeedItem } from './feed-item.js';
import { jsonValues } from './json-values.js';
import { readExportIndex } from './own-export.js';

/** A JSON Feed, also that of a blog archive, a list of `notes`, or the JSON file of our own export. */
export async function* readJsonFile(path: string, options: DateOptions): AsyncIterable<Candidate> {
  const archive = blogArchiveAround(path);
  let count = 0;
  let base: string | undefined;
  for await (const { key, value } of jsonValues(path)) {
    if (key === EXPORT_FORMAT) {
      yield* readExportIndex(path);
      return;
    }
    if (key === 'home_page_url' || key === 'feed_url') base ??= httpUrl(textOf(value));
    if (key !== 'notes' && key !== 'items') continue;
    const label = textOf(valuesOf(value, key === 'notes' ? 'slug' : 'id')[0]) ?? '';
    const name = `${key}[${count}] ${label}`.trim();
    count++;
    const read = (): Imported => {
      if (!isObject(value)) throw invalid('This is not an object.');
      if (key === 'notes') return fromSimpleNote(value, options);
      return { ...fromJsonFeedItem(value, base, options), ...archive };
    };
    yield { name, read };
  }
}

/** Where the files are, if this is the feed of an unpacked blog archive, which is Micro.blog's `.bar`. */
export function blogArchiveAround(path: string): Pick<Imported, 'links' | 'mediaHosts'> | undefined {
  const root = dirname(path);
  const hasCompany = ['index.html', 'uploads'].some((name) => existsSync(join(root, name)));
  if (basename(path) !== 'feed.json' || !hasCompany) return undefined;
  return { links: { folder: join(root, 'uploads'), root }, mediaHosts: /\.micro\.blog$/ };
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

function fromJsonFeedItem(
  item: Record<string, unknown>,
  base: string | undefined,
  options: DateOptions,
): Imported {
  const text = (name: string, of: unknown = item): string | undefined => textOf(valuesOf(of, name)[0]);
  const date = (name: string): string | undefined => readOptionalDate(text(name), options);
  return fromFeedItem({
    id: text('id'),
    url: text('url'),
    base,
    isDraft: text('post_status', item._microblog) === 'draft',
    isSummary: Boolean(text('summary')) && !text('content_html') && !text('content_text'),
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
