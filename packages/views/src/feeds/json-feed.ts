import type { Feed } from './feed.js';

export function toJsonFeed(feed: Feed): string {
  return JSON.stringify({
    version: 'https://jsonfeed.org/version/1.1',
    title: feed.title,
    description: feed.description,
    language: feed.language,
    home_page_url: feed.homeUrl,
    feed_url: feed.selfUrl,
    icon: feed.icon,
    hubs: feed.hub && [{ type: 'WebSub', url: feed.hub }],
    authors: [feed.author],
    items: feed.items.map(({ id, url, title, summary, html, published, updated, tags, enclosures }) => ({
      id,
      url,
      title,
      summary,
      content_html: html,
      date_published: published,
      date_modified: updated,
      tags,
      attachments: enclosures.map(({ url, type, length }) => ({
        url,
        mime_type: type,
        size_in_bytes: length,
      })),
    })),
  });
}
