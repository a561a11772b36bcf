import LinkHeader from 'http-link-header';
import { attributeOf, type ParsedPage } from './parse-page.js';

interface RelLink {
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
export function findLinks(page: ParsedPage): RelLink[] {
  return [...headerLinks(page), ...htmlLinks(page)];
}

function headerLinks({ headers, url }: ParsedPage): RelLink[] {
  // The parser gives up on a whole header at the first junk, so it gets one link at a time.
  const values = headers.get('link')?.match(/<[^<>]*>(?:"(?:[^"\\]|\\.)*"|[^",])*/g);
  if (!values) return [];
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

function htmlLinks(page: ParsedPage): RelLink[] {
  const elements = page.elements.flatMap((element) => {
    const href = attributeOf(element, 'href');
    return href === undefined ? [] : { tag: element.tagName, href, rels: attributeOf(element, 'rel') };
  });
  const baseHref = elements.find(({ tag }) => tag === 'base')?.href ?? '';
  const base = URL.parse(baseHref, page.url)?.href ?? page.url;
  return elements.flatMap(({ tag, rels, href }) =>
    tag === 'link' || tag === 'a' ? toLinks(tag, rels, href, href.trim() ? base : page.url) : [],
  );
}

function toLinks(source: RelLink['source'], rels: string | undefined, href: string, base: string): RelLink[] {
  const url = rels && URL.parse(href, base)?.href;
  if (!url) return [];
  return [...new Set(rels.toLowerCase().match(/\S+/g))].map((rel) => ({ rel, url, href, source }));
}
