import { readOptionalDate, type DateOptions } from '#core/documents';
import { invalid } from '#core/errors';
import { escapeHtml, plainText } from '#core/rendering';
import type { Candidate, Imported } from '../import/candidate.js';
import { fromFeedItem, type FeedItem } from './feed-item.js';
import { fromWordPress } from './wordpress.js';
import { xmlItems, type XmlElement } from './xml-elements.js';

/** RSS, Atom, or a WordPress export, which is RSS with more in it. */
export async function* readXmlFile(path: string, options: DateOptions): AsyncIterable<Candidate> {
  let count = 0;
  for await (const element of xmlItems(path)) {
    count++;
    const name = `item ${count} ${element.textOf('title', 'link') ?? ''}`.trim();
    const postType = element.textOf('wp:post_type');
    if (postType && !['post', 'page'].includes(postType)) continue;
    if (element.textOf('wp:status') === 'auto-draft') continue;
    const read = (): Imported => {
      if (element.fault) throw invalid(`The XML is damaged at ${element.fault}`);
      if (postType ?? element.textOf('wp:status')) return fromWordPress(element, options);
      return element.name === 'item' ? fromFeedItem(fromRss(element, options)) : fromAtom(element, options);
    };
    yield { name, read };
  }
}

function fromRss(item: XmlElement, options: DateOptions): FeedItem {
  const date = item.textOf('pubDate', 'dc:date');
  return {
    id: item.textOf('guid'),
    url: item.textOf('link', 'guid'),
    title: item.textOf('title'),
    html: item.textOf('content:encoded', 'description'),
    published: readOptionalDate(date, options),
    tags: item.all('category').map(({ text }) => text),
    enclosures: item.all('enclosure').map(({ attributes }) => attributes),
  };
}

function fromAtom(entry: XmlElement, options: DateOptions): Imported {
  const date = (name: string): string | undefined => readOptionalDate(entry.textOf(name), options);
  const links = (rel: string): Record<string, string>[] =>
    entry
      .all('link')
      .map(({ attributes }) => attributes)
      .filter((link) => (link.rel ?? 'alternate') === rel);
  const html = (name: string): string | undefined => {
    const [element] = entry.all(name);
    if (element?.attributes.type === 'xhtml') return (element.all('div')[0] ?? element).innerHtml;
    return element && (element.attributes.type === 'html' ? element.text : escapeHtml(element.text));
  };
  const { input, provenance } = fromFeedItem({
    id: entry.textOf('id'),
    url: links('alternate')[0]?.href,
    title: plainText({ content: html('title') ?? '', format: 'html' }),
    html: html('content') || html('summary'),
    published: date('published'),
    updated: date('updated'),
    tags: entry.all('category').map(({ attributes: { label, term = '' } }) => label ?? term),
    enclosures: links('enclosure').map(({ href, type }) => ({ url: href, type })),
  });
  const isDraft = entry.all('app:control')[0]?.textOf('app:draft') === 'yes';
  return { input: { ...input, status: isDraft ? 'draft' : undefined }, provenance };
}
