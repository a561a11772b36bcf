import { unescape } from 'node:querystring';
import { ATTACHMENT_KINDS, kindOf } from '#core/media';
import { httpUrl, withValues } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { originOf, type Imported } from '../import/candidate.js';

export interface FeedItem extends Partial<
  Record<'id' | 'url' | 'title' | 'summary' | 'html' | 'text' | 'published' | 'updated' | 'bookmark', string>
> {
  tags: string[];
  enclosures: { url?: string; type?: string }[];
}

/** Turns an item of RSS, Atom or JSON Feed into a note to import. */
export function fromFeedItem(item: FeedItem): Imported {
  const { id, title, summary, published, updated, tags, bookmark, enclosures } = item;
  const content = (item.html ?? escapeHtml(item.text ?? '').replaceAll('\n', '<br>\n')).trim();
  const url = URL.parse(httpUrl(item.url) ?? '');
  const list = (text?: string): string[] => (text?.trim() ? [text.trim()] : []);
  const attached = ATTACHMENT_KINDS.map((kind): [string, unknown[]] => [
    kind,
    enclosures.flatMap(({ url, type = '' }) =>
      url && kindOf({ type }) === kind && !content.includes(url) ? url : [],
    ),
  ]);
  const last = url?.pathname
    .replace(/(\/index)?\.html?$/, '')
    .split('/')
    .findLast(Boolean);
  return {
    input: {
      content,
      format: 'html',
      slug: last && unescape(last).replace(/[/\\]|^\.+$/g, '-'),
      published: published ?? updated,
      updated: published && updated !== published ? updated : undefined,
      properties: withValues(
        {},
        {
          name: list(title),
          summary: list(summary),
          category: tags.flatMap(list),
          'bookmark-of': list(bookmark),
          ...Object.fromEntries(attached),
        },
      ),
    },
    oldUrl: url?.href,
    provenance: {
      // Ids such as "1" are only unique within their feed.
      origin: originOf(id ?? item.url ?? [title, content], httpUrl(id) ? undefined : url?.host),
      aliases: url && (url.pathname !== '/' || url.search) ? [url.pathname + url.search] : [],
    },
  };
}
