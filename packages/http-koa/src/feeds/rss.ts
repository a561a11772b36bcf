import type { Feed, FeedItem } from './feed.js';

/** Characters that XML cannot hold in any form. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export async function toRss(feed: Feed): Promise<string> {
  const { default: RSS } = await import('rss');
  // Removed before the library looks for "]]>", which a later removal could bring about.
  const clean = (text: string): string => text.replace(FORBIDDEN, '');
  return new RSS({
    title: clean(feed.title),
    description: clean(feed.description),
    generator: 'StarPunk',
    site_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    language: feed.language,
    // The library's own items cannot do without a title.
    custom_elements: [
      { 'dc:creator': feed.author },
      ...feed.items.map((item) => ({ item: elementsOf(item) })),
    ],
  })
    .xml()
    .replace(/(?<=<\/generator><lastBuildDate>)[^<]*/, feed.updated.toUTCString())
    .replace(FORBIDDEN, '');
}

function elementsOf({ id, url, title, html, published, tags, enclosures }: FeedItem): object[] {
  return [
    ...(title ? [{ title }] : []),
    { link: url },
    { guid: [{ _attr: { isPermaLink: true } }, id] },
    { pubDate: new Date(published).toUTCString() },
    { description: html },
    // RSS readers take one enclosure. Sound and video need it more than a photo, which the text shows.
    ...[enclosures.find(({ type }) => !type.startsWith('image/')) ?? enclosures[0] ?? []]
      .flat()
      .map((_attr) => ({ enclosure: { _attr } })),
    ...tags.map((category) => ({ category })),
  ];
}
