import type { Feed, FeedItem } from './feed.js';
import { withoutForbidden } from './xml.js';

export async function toRss(feed: Feed): Promise<string> {
  const { default: RSS } = await import('rss');
  const document = new RSS({
    // Before the library looks for "]]>", which a later removal could bring about.
    title: withoutForbidden(feed.title),
    description: withoutForbidden(feed.description),
    generator: 'StarPunk',
    site_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    hub: feed.hub,
    language: feed.language,
    // The library's own items cannot do without a title.
    custom_elements: [
      { 'dc:creator': feed.author.name },
      ...feed.items.map((item) => ({ item: elementsOf(item) })),
    ],
  }).xml();
  return withoutForbidden(
    document.replace(/(?<=<\/generator><lastBuildDate>)[^<]*/, feed.updated.toUTCString()),
  );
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
