import type { HttpResponse } from '#core/http-client';
import { httpUrl, isObject, textOf, valuesOf } from '#core/notes/properties';
import { textOfHtml } from '#core/rendering/plain-text';
import { decodePage } from './decode-page.js';

export interface Item {
  id?: string;
  type?: string[];
  properties: Record<string, unknown[]>;
  children?: Item[];
}

/** A page's microformats at the top and among their children. A page that cannot be parsed has none. */
export async function itemsOf(response: HttpResponse): Promise<Item[]> {
  const { mf2 } = await import('microformats-parser');
  const html = decodePage(response);
  if (textOfHtml(html) === undefined) return [];
  const flatten = (item: Item): Item[] => [item, ...(item.children ?? []).flatMap(flatten)];
  try {
    return mf2(withSoundUrls(html, response.url), { baseUrl: response.url }).items.flatMap(flatten);
  } catch {
    return [];
  }
}

/** The parser gives up on a whole page for one URL that it cannot read, or for a relative `base`. */
function withSoundUrls(html: string, base: string): string {
  return html.replace(
    /(<base\s+)?\b(href|src|data|poster)=("[^"]{0,2000}"|'[^']{0,2000}')/gi,
    (whole, tag: string | undefined, name: string, quoted: string) => {
      const url = URL.parse(quoted.slice(1, -1), base);
      return !url ? (tag ?? '') : tag ? `${tag}${name}="${url.href}"` : whole;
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
