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
    image_url: feed.picture,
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
    { guid: [{ _attr: { isPermaLink: new URL(id).origin === new URL(url).origin } }, id] },
    { pubDate: new Date(published).toUTCString() },
    { description: html },
    // RSS readers take one enclosure. It must have a length, and 0 stands for an unknown one.
    ...enclosures
      .slice(0, 1)
      .map(({ length = 0, ...rest }) => ({ enclosure: { _attr: { ...rest, length } } })),
    ...tags.map((category) => ({ category })),
  ];
}
