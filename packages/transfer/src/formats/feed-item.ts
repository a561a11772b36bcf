import { unescape } from 'node:querystring';
import { ATTACHMENT_KINDS, kindOf } from '#core/media';
import { httpUrl, withValues } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { originOf, type Imported } from '../import/candidate.js';
import { replaceTargets } from '../import/link-targets.js';
import type { Remark } from '../import/report.js';
import { withoutScriptedEmbeds } from './embeds.js';

export interface FeedItem extends Partial<
  Record<'id' | 'url' | 'title' | 'summary' | 'html' | 'text' | 'published' | 'updated' | 'bookmark', string>
> {
  tags: string[];
  enclosures: { url?: string; type?: string }[];
  /** What a relative `url` starts from. */
  base?: string;
  /** What relative links in the text start from, if not from `url`. */
  htmlBase?: string;
  isDraft?: boolean;
  /** The feed has only the start of the text. */
  isSummary?: boolean;
}

/** Turns an item of RSS, Atom or JSON Feed, or a post that has the same parts, into a note to import. */
export function fromFeedItem(item: FeedItem): Imported & { remarks: Remark[] } {
  const { id, title, summary, published, updated, tags, bookmark, enclosures, htmlBase } = item;
  const remarks = remarksOn(item);
  const written = (item.html ?? escapeHtml(item.text ?? '').replaceAll('\n', '<br>\n')).trim();
  const content = withoutScriptedEmbeds(htmlBase ? withBase(written, htmlBase) : written, remarks);
  const path = pathOf(item);
  const list = (text?: string): string[] => (text?.trim() ? [text.trim()] : []);
  const attached = ATTACHMENT_KINDS.map((kind): [string, unknown[]] => [
    kind,
    enclosures.flatMap(({ url, type = '' }) =>
      url && kindOf({ type }) === kind && !content.includes(url) ? url : [],
    ),
  ]);
  const last = path
    ?.replace(/(\/index)?(\.html?)?(\?.*)?$/, '')
    .split('/')
    .findLast(Boolean);
  // Ids such as "1" are only unique within their feed.
  const host = httpUrl(id) ? undefined : URL.parse(httpUrl(item.url) ?? '')?.host;
  return {
    input: {
      content,
      format: 'html',
      slug: last && slugFrom(last),
      status: item.isDraft ? 'draft' : undefined,
      published: published ?? updated,
      updated: published && updated !== published ? updated : undefined,
      properties: withValues(
        {},
        {
          name: list(title),
          summary: list(summary),
          category: [...new Set(tags.flatMap(list))],
          'bookmark-of': list(bookmark),
          ...Object.fromEntries(attached),
        },
      ),
    },
    oldUrl: httpUrl(item.url, item.base) ?? path ?? item.base,
    provenance: { origin: originOf(id ?? item.url ?? [title, written], host), aliases: path ? [path] : [] },
    remarks,
  };
}

/** The part of an old address that names a post, as a wish for a slug. */
export function slugFrom(name: string): string {
  return unescape(name).replace(/[/\\]|^\.+$/g, '-');
}

/** Undefined for the home page, which is no post's address. */
function pathOf({ url, base }: FeedItem): string | undefined {
  const address = httpUrl(url, base ?? (url?.startsWith('/') ? 'http://old.invalid' : undefined));
  if (!address) return undefined;
  const { pathname, search } = new URL(address);
  // A feed's links often say that the reader came from the feed.
  const path = pathname + search.replace(/[?&](utm_\w+|source)=[^&]*/g, '').replace(/^&/, '?');
  return path === '/' ? undefined : path;
}

function withBase(html: string, base: string): string {
  return replaceTargets(html, 'html', ({ address }) =>
    address.startsWith('#') || URL.canParse(address) ? undefined : httpUrl(address, base),
  );
}

function remarksOn(item: FeedItem): Remark[] {
  const remarks: Remark[] = [];
  if (item.isSummary) remarks.push({ kind: 'other', detail: 'The feed seems to hold only a summary of it.' });
  if (item.isDraft) return remarks;
  if (!item.published && !item.updated) {
    remarks.push({ kind: 'date', detail: 'It has no date, so it has that of the import.' });
  }
  if (!pathOf(item)) remarks.push({ kind: 'address', detail: 'The source does not give its address.' });
  return remarks;
}
