// The fields of an item in a WordPress export.
import { MINUTE } from '#core/clock';
import { readDate, type DateOptions } from '#core/documents';
import { plainText } from '#core/rendering';
import type { XmlElement } from '../xml-elements.js';

/** The taxonomies that readers never saw as tags. */
const INNER_TAXONOMY =
  /^(wp_\w+|post_format|kind|author|language|post_translations|product_type|product_visibility)$/;

/** What tells an item from those of this and any other blog. */
export function idOf(item: XmlElement): string {
  return `${item.textOf('guid', 'link')} ${item.textOf('wp:post_id')}`;
}

export function typeOf(item: XmlElement): string {
  return item.textOf('wp:post_type')?.toLowerCase() ?? 'post';
}

/** The custom fields of a post or a comment, as pairs of a key and a value. A key may come several times. */
export function customFieldsOf(element: XmlElement): [string, string][] {
  const fields = [...element.all('wp:postmeta'), ...element.all('wp:commentmeta')];
  return fields.map((field) => [field.textOf('wp:meta_key') ?? '', field.textOf('wp:meta_value') ?? '']);
}

export function customField(element: XmlElement, wanted: string): string | undefined {
  return customFieldsOf(element).find(([key, value]) => key === wanted && value)?.[1];
}

/** Its categories and tags. */
export function termsOf(item: XmlElement): { slug: string; name: string }[] {
  return item
    .all('category')
    .filter(
      ({ attributes: { domain = '', nicename } }) =>
        !INNER_TAXONOMY.test(domain) && nicename !== 'uncategorized',
    )
    .map(({ attributes, text }) => ({ slug: attributes.nicename ?? '', name: asText(text) }));
}

/** Titles and names are kept as HTML. */
export function asText(html = ''): string {
  if (!/[<&]/.test(html)) return html.trim();
  return plainText({ content: html.replace(/<(?![a-z/])/gi, '&lt;'), format: 'html' });
}

/**
 * Reads a time with its offset. WordPress gives each time twice, local and in UTC, and their difference is its
 * offset. A draft has only the first.
 */
export function timeOf(item: XmlElement, name: string, options: DateOptions): string | undefined {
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
