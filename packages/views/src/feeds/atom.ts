import type { Feed, FeedItem } from './feed.js';
import { xmlDocument } from './xml.js';

const link = (_attr: object): object => ({ link: { _attr } });

export function toAtom(feed: Feed): string {
  return xmlDocument('feed', { xmlns: 'http://www.w3.org/2005/Atom', 'xml:lang': feed.language }, [
    { id: feed.id },
    { title: feed.title },
    { subtitle: feed.description },
    { icon: feed.icon },
    { updated: feed.updated.toISOString() },
    { author: [{ name: feed.author.name }, { uri: feed.author.url }] },
    link({ rel: 'alternate', type: 'text/html', href: feed.homeUrl }),
    link({ rel: 'self', type: 'application/atom+xml', href: feed.selfUrl }),
    ...(feed.hub ? [link({ rel: 'hub', href: feed.hub })] : []),
    ...feed.items.map((item) => ({ entry: elementsOf(item) })),
  ]);
}

function elementsOf({
  id,
  url,
  title = '',
  summary,
  html,
  published,
  updated,
  tags,
  enclosures,
}: FeedItem): object[] {
  return [
    { id },
    // Atom wants the element, but allows it to be empty.
    { title },
    link({ rel: 'alternate', type: 'text/html', href: url }),
    { published },
    { updated },
    ...(summary ? [{ summary }] : []),
    { content: [{ _attr: { type: 'html' } }, html] },
    ...tags.map((term) => ({ category: { _attr: { term } } })),
    ...enclosures.map(({ url: href, type, length }) =>
      link({ rel: 'enclosure', href, type, ...(length && { length }) }),
    ),
  ];
}
