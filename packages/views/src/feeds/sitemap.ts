import { StarPunkError } from '#core/errors';
import type { NoteReader, Selection } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { xmlDocument } from './xml.js';

const NAMESPACE = { xmlns: 'http://www.sitemaps.org/schemas/sitemap/0.9' };
// Past this many notes there is a sitemap for each month, so that none grows large.
const MAX_IN_ONE = 5000;

/** `/sitemap.xml`: all pages, or for a large site an index of parts. */
export async function sitemap(reader: NoteReader, urls: SiteUrls): Promise<string> {
  const months = await reader.months();
  const total = months.reduce((sum, { count }) => sum + count, 0);
  if (total <= MAX_IN_ONE) {
    return xmlDocument('urlset', NAMESPACE, [
      ...(await mainPages(reader, urls)),
      ...(await notePages(reader, urls, {})),
    ]);
  }
  const parts = ['pages', ...months.map(({ month }) => month)];
  const entries = parts.map((part) => ({ sitemap: [{ loc: urls.to(`/sitemap-${part}.xml`) }] }));
  return xmlDocument('sitemapindex', NAMESPACE, entries);
}

/** One part of the index: `pages`, or a month such as `2024-05`. */
export async function sitemapPart(reader: NoteReader, urls: SiteUrls, part: string): Promise<string> {
  const entries = part === 'pages' ? await mainPages(reader, urls) : [];
  if (/^\d{4}-\d\d$/.test(part)) entries.push(...(await notePages(reader, urls, { month: part })));
  if (entries.length === 0) throw new StarPunkError('not_found', 'There is no such sitemap.');
  return xmlDocument('urlset', NAMESPACE, entries);
}

export function robotsTxt(urls: SiteUrls): string {
  const closed = ['/admin', '/auth/', '/search'].map((path) => `Disallow: ${urls.prefix}${path}\n`);
  return `User-agent: *\n${closed.join('')}\nSitemap: ${urls.to('/sitemap.xml')}\n`;
}

/** The site's own lists, and the owner's pages. */
async function mainPages(reader: NoteReader, urls: SiteUrls): Promise<object[]> {
  const lists = ['/', '/tags', '/archive', '/photos'].map((path) => ({ url: [{ loc: urls.to(path) }] }));
  return [...lists, ...(await notePages(reader, urls, { kind: 'pages' }))];
}

async function notePages(reader: NoteReader, urls: SiteUrls, selection: Selection): Promise<object[]> {
  const entries = [];
  for await (const note of reader.all(selection)) {
    entries.push({ url: [{ loc: urls.note(note) }, { lastmod: note.updated ?? note.published }] });
  }
  return entries;
}
