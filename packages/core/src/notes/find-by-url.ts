import { hasCode } from '#core/errors';
import type { SiteUrls } from '#core/site-urls';
import type { NoteReader } from './note-reader.js';
import type { Note } from './note.js';
import { pageSlugIn } from './slug.js';

/** The note at one of the site's own addresses: its permalink, a former one, or one that it had on an earlier site. */
export async function findByUrl(
  reader: NoteReader,
  urls: SiteUrls,
  given: string,
): Promise<Note | undefined> {
  const url = urls.current(given);
  if (!url.startsWith(`${urls.origin}/`)) return undefined;
  const slug = urls.slugOf(url);
  if (slug) return reader.find(slug).catch(ifAbsent);
  const pageSlug = pageSlugIn(urls.pathOf(url) ?? '');
  const page = pageSlug ? await reader.findPage(pageSlug).catch(ifAbsent) : undefined;
  return page ?? reader.findByAlias(url).catch(ifAbsent);
}

function ifAbsent(error: unknown): undefined {
  if (!hasCode(error, 'not_found', 'gone')) throw error;
  return undefined;
}
