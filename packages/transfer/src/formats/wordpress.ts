import { unescape } from 'node:querystring';
import { MINUTE } from '#core/clock';
import { readDate, readOptionalDate, type DateOptions } from '#core/documents';
import { plainText } from '#core/rendering';
import type { Imported } from '../import/candidate.js';
import { fromFeedItem } from './feed-item.js';
import type { XmlElement } from './xml-elements.js';

const BLOCK = /^<\/?(p|div|[uo]l|li|dl|table|blockquote|pre|h[1-6]|hr|figure|!--)\b/i;

export function fromWordPress(item: XmlElement, options: DateOptions): Imported {
  const status = item.textOf('wp:status') ?? 'draft';
  const text = (html = ''): string =>
    plainText({ content: html.replace(/<(?![a-z/])/gi, '&lt;'), format: 'html' });
  const terms = item
    .all('category')
    .filter(
      ({ attributes: { domain, nicename } }) => domain !== 'post_format' && nicename !== 'uncategorized',
    );
  const published =
    timeOf(item, 'wp:post_date', options) ?? readOptionalDate(item.textOf('pubDate'), options);
  const { input, provenance } = fromFeedItem({
    id: `${item.textOf('guid', 'link')} ${item.textOf('wp:post_id')}`,
    url: item.textOf('link'),
    title: text(item.textOf('title')),
    summary: text(item.textOf('excerpt:encoded')),
    html: withParagraphs(item.textOf('content:encoded') ?? ''),
    published,
    updated: timeOf(item, 'wp:post_modified', options),
    tags: terms.map((term) => text(term.text)),
    enclosures: [],
  });
  const name = item.textOf('wp:post_name');
  const id = item.textOf('wp:post_id');
  return {
    oldUrl: item.textOf('link'),
    input: {
      ...input,
      slug:
        name &&
        unescape(name)
          .replace(/__trashed$/, '')
          .replace(/[/\\]/g, '-'),
      page: item.textOf('wp:post_type') === 'page',
      pinned: item.textOf('wp:is_sticky') === '1',
      status: ['publish', 'future', 'private'].includes(status) ? 'published' : 'draft',
      visibility: status === 'private' || item.textOf('wp:post_password') ? 'private' : 'public',
    },
    provenance: {
      ...provenance,
      aliases: [...new Set([...(provenance.aliases ?? []), ...(id ? [`/?p=${id}`] : [])])],
      deleted: status === 'trash' ? (input.updated ?? published) : undefined,
    },
  };
}

/**
 * Reads a time with its offset. WordPress gives each time twice, local and in UTC, and their difference is its
 * offset. A draft has only the first.
 */
function timeOf(item: XmlElement, name: string, options: DateOptions): string | undefined {
  const field = (fieldName: string): string | undefined => item.textOf(fieldName)?.replace(/^0000.*/, '');
  const local = field(name);
  const utc = field(`${name}_gmt`);
  if (!local) return utc ? readDate(utc, { timeZone: 'UTC' }) : undefined;
  if (!utc) return readDate(local, options);
  const wall = readDate(local, { timeZone: 'UTC' });
  const instant = readDate(utc, { timeZone: 'UTC' });
  const minutes = Math.round((Date.parse(wall) - Date.parse(instant)) / MINUTE);
  if (minutes === 0 || Math.abs(minutes) > 14 * 60) return instant;
  return wall.replace(
    'Z',
    (minutes < 0 ? '-' : '+') + new Date(Math.abs(minutes) * MINUTE).toISOString().slice(11, 16),
  );
}

/**
 * Wraps paragraphs in `<p>`. The classic editor stores blank lines, and WordPress makes paragraphs of them when it
 * shows the post.
 */
function withParagraphs(content: string): string {
  const html = content
    .replace(/\[caption\b[^\]]{0,500}\]/g, '<figure>')
    .replaceAll('[/caption]', '</figure>');
  if (/<p[\s>]|<!-- wp:/.test(html)) return html;
  let isInPre = false;
  const blocks = html.split(/\n[ \t]*\n/).map((block) => {
    const isKept = isInPre || block.includes('<pre') || BLOCK.test(block.trimStart()) || !block.trim();
    if (/<\/?pre/.test(block)) isInPre = block.lastIndexOf('<pre') > block.lastIndexOf('</pre');
    return isKept ? block : `<p>${block.trim().replaceAll('\n', '<br>\n')}</p>`;
  });
  return blocks.join('\n\n');
}
