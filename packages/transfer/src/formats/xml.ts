import { readOptionalDate, type DateOptions } from '#core/documents';
import { httpUrl } from '#core/properties';
import { escapeHtml, plainText } from '#core/rendering';
import type { Candidate, Imported } from '../import/candidate.js';
import { fromFeedItem, type FeedItem } from './feed-item.js';
import { xmlItems, type XmlElement } from './xml-elements.js';

/** How a description ends that is only the start of a post. */
const CUT_SHORT = /(…|\.\.\.)\]?$|\b(read more|continue reading|appeared first on)\b.{0,150}$/i;

/** RSS or Atom. */
export async function* readXmlFile(path: string, options: DateOptions): AsyncIterable<Candidate> {
  let count = 0;
  let home: string | undefined;
  for await (const element of xmlItems(path, /^link$/)) {
    if (element.name === 'link') {
      const { href = element.text, rel = 'alternate' } = element.attributes;
      if (rel === 'alternate' || rel === 'self') home ??= httpUrl(href, element.base);
      continue;
    }
    count++;
    const base = element.base ?? home;
    const read = (): Imported => {
      element.checkWellFormed();
      const item = element.name === 'item' ? fromRss(element, options) : fromAtom(element, options);
      return fromFeedItem({ ...item, base });
    };
    yield { name: `item ${count} ${element.textOf('title', 'link') ?? ''}`.trim(), read };
  }
}

function fromRss(item: XmlElement, options: DateOptions): FeedItem {
  const html = item.textOf('content:encoded', 'description');
  const isDescription = !item.textOf('content:encoded');
  return {
    id: item.textOf('guid'),
    url: item.textOf('link', 'guid'),
    title: item.textOf('title'),
    html,
    isSummary: isDescription && CUT_SHORT.test(plainText({ content: html ?? '', format: 'html' })),
    published: readOptionalDate(item.textOf('pubDate', 'dc:date'), options),
    tags: item.all('category').map(({ text }) => text),
    enclosures: item.all('enclosure').map(({ attributes }) => attributes),
  };
}

export function fromAtom(entry: XmlElement, options: DateOptions): FeedItem {
  const date = (name: string): string | undefined => readOptionalDate(entry.textOf(name), options);
  const links = (rel: string): Record<string, string>[] =>
    entry
      .all('link')
      .map(({ attributes }) => attributes)
      .filter((link) => (link.rel ?? 'alternate') === rel);
  const html = (name: string): string | undefined => {
    const [element] = entry.all(name);
    const type = element?.attributes.type ?? 'text';
    if (element && type.includes('xhtml')) return (element.all('div')[0] ?? element).innerHtml;
    return element && (type.includes('html') ? element.text : escapeHtml(element.text));
  };
  return {
    id: entry.textOf('id'),
    url: links('alternate')[0]?.href,
    title: plainText({ content: html('title') ?? '', format: 'html' }),
    html: html('content') || html('summary'),
    htmlBase: entry.all('content')[0]?.base,
    isSummary: !html('content') && Boolean(html('summary')),
    isDraft: entry.all('app:control')[0]?.textOf('app:draft')?.toLowerCase() === 'yes',
    published: date('published'),
    updated: date('updated'),
    tags: entry.all('category').map(({ attributes: { label, term = '' } }) => label ?? term),
    enclosures: links('enclosure').map(({ href, type }) => ({ url: href, type })),
  };
}
