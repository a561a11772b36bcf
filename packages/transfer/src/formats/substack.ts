import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { readOptionalDate } from '#core/documents';
import { invalid } from '#core/errors';
import { decodeText } from '#core/text';
import {
  originOf,
  type Candidate,
  type Imported,
  type ReadOptions,
  type Skipped,
} from '../import/candidate.js';
import type { Remark } from '../import/report.js';
import { csvRows, type CsvRow } from './csv.js';
import { fromFeedItem, slugFrom } from './feed-item.js';
import { addressFrom } from './services.js';
import { withPlainEmbeds } from './substack-embeds.js';

const MEDIA_HOSTS =
  /^(substackcdn\.com|(cdn|api)\.substack\.com|(substack-[\w-]+|bucketeer-[\w-]+)\.s3\.amazonaws\.com)$/;

/** Substack's `posts.csv`, with the texts in the folder `posts`. The lists of subscribers are never opened. */
export async function* readSubstack(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  const folder = join(dirname(path), 'posts');
  const files = new Set(await readdir(folder).catch(() => []));
  // Only the name of that list tells the name of the publication.
  const list = (await readdir(dirname(path))).find((name) => /^email_list\.[a-z\d-]+\.csv$/.test(name));
  const pattern = options.permalink ?? `${list ? `https://${list.split('.')[1]}.substack.com` : ''}/p/:slug`;
  for await (const row of csvRows(path)) {
    const file = `${row.post_id}.html`;
    const read = async (): Promise<Imported | Skipped> => {
      if (!files.has(file) && isPublished(row)) {
        throw invalid(`Its text, posts/${file}, is missing. Import the whole export.`);
      }
      const html = files.has(file) ? decodeText(await readFile(join(folder, file))) : '';
      return html.trim() || row.title ? fromRow(row, html, pattern, options) : { skipped: 'It is empty.' };
    };
    yield { name: row.post_id ?? 'a post', read };
  }
  if (list) yield { name: list, skipped: 'Subscribers are not imported.' };
}

function isPublished(row: CsvRow): boolean {
  return /^(true|yes|1)$/i.test(row.is_published ?? '');
}

function fromRow(row: CsvRow, html: string, pattern: string, options: ReadOptions): Imported {
  const [, id = '', slug = ''] = /^([^.]*)\.?(.*)$/.exec(row.post_id ?? '') ?? [];
  const audience = row.audience?.toLowerCase();
  const type = row.type?.toLowerCase();
  const remarks: Remark[] = [];
  const isClosed =
    (audience && audience !== 'everyone') || type === 'adhoc_email' || /class="paywall-jump/.test(html);
  const isClear = /^(true|yes|1|false|no|0)$/i.test(row.is_published ?? '') && Boolean(audience);
  if (!isClear) {
    remarks.push({ kind: 'draft', detail: 'The table does not say whether it was published, or for whom.' });
  } else if (isClosed && isPublished(row)) {
    remarks.push({ kind: 'other', detail: 'It is private, as it was for subscribers.' });
  }

  const published = readOptionalDate(row.post_date || undefined, { ...options, timeZone: 'UTC' });
  const post = fromFeedItem({
    url: slug && addressFrom(pattern, { slug, id, date: published }),
    title: row.title,
    summary: row.subtitle,
    html: withPlainEmbeds(html, remarks),
    isDraft: !isClear || !isPublished(row),
    published,
    tags: [],
    enclosures: [{ url: row.podcast_url, type: 'audio/mpeg' }],
  });
  if (type === 'video' || (type === 'podcast' && !row.podcast_url)) {
    remarks.push({ kind: 'picture', detail: 'Its recording is not in the export.' });
  }
  return {
    oldUrl: post.oldUrl ?? '/',
    input: {
      ...post.input,
      slug: slugFrom(slug),
      page: type === 'page',
      visibility: isClosed ? 'private' : 'public',
    },
    provenance: { ...post.provenance, origin: originOf('substack', id) },
    mediaHosts: MEDIA_HOSTS,
    remarks: [...remarks, ...post.remarks],
  };
}
