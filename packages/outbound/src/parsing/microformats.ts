import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import { mf2 } from 'microformats-parser';
import { attributeOf, type ParsedPage } from './parse-page.js';

export interface Item {
  id?: string;
  type?: string[];
  properties: Record<string, unknown[]>;
  children?: Item[];
}

// Any microformats2 root, and the older names of the kinds that are read here.
const ROOT_CLASS = /(^|\s)(h-[a-z0-9-]+|hentry|hnews|hreview|vcard|vevent)(\s|$)/;
// The library's time grows with the square of each of these two numbers.
const MAX_ITEMS = 5000;
const MAX_REL_LINKS = 5000;

/**
 * A page's microformats at the top and among their children. A page that cannot be parsed, or that has too
 * many of them, is taken to have none.
 */
export function itemsOf({ url, text, elements, nestsTooDeep }: ParsedPage): Item[] {
  const roots = elements.filter((element) => ROOT_CLASS.test(attributeOf(element, 'class') ?? ''));
  const relLinks = elements.filter((element) => attributeOf(element, 'rel') !== undefined);
  // The library takes only text and builds a tree of its own, so it is called only when that is worth it.
  if (roots.length === 0 || roots.length > MAX_ITEMS) return [];
  if (relLinks.length > MAX_REL_LINKS || nestsTooDeep) return [];
  const flatten = (item: Item): Item[] => [item, ...(item.children ?? []).flatMap(flatten)];
  try {
    return mf2(withSoundUrls(text, url), { baseUrl: url }).items.flatMap(flatten);
  } catch {
    return [];
  }
}

/**
 * Drops unreadable URLs, and makes a `base` absolute. The parser gives up on a whole page for one URL that it
 * cannot read, or for a relative `base`.
 */
function withSoundUrls(html: string, base: string): string {
  return html.replace(
    /(<base\s+)?\b(href|src|data|poster)=("[^"]{0,2000}"|'[^']{0,2000}')/gi,
    (whole, tag: string | undefined, name: string, quoted: string) => {
      const url = URL.parse(quoted.slice(1, -1), base);
      if (!url) return tag ?? '';
      return tag ? `${tag}${name}="${url.href}"` : whole;
    },
  );
}

export function hasType(value: unknown, type: string): value is Item {
  return isObject(value) && valuesOf(value, 'type').includes(type);
}

export function firstText(item: Item | undefined, name: string): string | undefined {
  return textOf(valuesOf(item?.properties, name)[0])?.trim() || undefined;
}

export function firstUrl(item: Item | undefined, name: string): string | undefined {
  return httpUrl(firstText(item, name));
}
