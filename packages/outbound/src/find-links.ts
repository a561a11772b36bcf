import type { HttpResponse } from '#core/http-client';
import { attributeOf, pageElements } from './page-elements.js';

export interface RelLink {
  /** One relation, in lower case. */
  rel: string;
  /** Absolute, in any scheme. An empty `href` gives the page itself. */
  url: string;
  /** As written. */
  href: string;
  /** An `a` may be a visitor's, in a comment; the other two are the site's own. */
  source: 'header' | 'link' | 'a';
}

/** The links of the Link headers, then those of the HTML in document order. Unreadable ones are left out. */
export async function findLinks(response: HttpResponse): Promise<RelLink[]> {
  return [...(await headerLinks(response)), ...(await htmlLinks(response))];
}

async function headerLinks({ headers, url }: HttpResponse): Promise<RelLink[]> {
  // The parser gives up on a whole header at the first junk, so it gets one link at a time.
  const values = headers.get('link')?.match(/<[^<>]*>(?:"(?:[^"\\]|\\.)*"|[^",])*/g);
  if (!values) return [];
  const { default: LinkHeader } = await import('http-link-header');
  return values.flatMap((value) => {
    try {
      // With an anchor, a link is about some other resource.
      const own = LinkHeader.parse(value).refs.filter(({ anchor }) => !anchor);
      return own.flatMap(({ rel, uri }) => toLinks('header', rel, uri, url));
    } catch {
      return [];
    }
  });
}

async function htmlLinks(response: HttpResponse): Promise<RelLink[]> {
  const elements = (await pageElements(response)).flatMap((element) => {
    const href = attributeOf(element, 'href');
    return href === undefined ? [] : { tag: element.tagName, href, rels: attributeOf(element, 'rel') };
  });
  const baseHref = elements.find(({ tag }) => tag === 'base')?.href ?? '';
  const base = URL.parse(baseHref, response.url)?.href ?? response.url;
  return elements.flatMap(({ tag, rels, href }) =>
    tag === 'link' || tag === 'a' ? toLinks(tag, rels, href, href.trim() ? base : response.url) : [],
  );
}

function toLinks(source: RelLink['source'], rels: string | undefined, href: string, base: string): RelLink[] {
  const url = rels && URL.parse(href, base)?.href;
  if (!url) return [];
  return [...new Set(rels.toLowerCase().match(/\S+/g))].map((rel) => ({ rel, url, href, source }));
}
