import { attachmentsOf } from '#core/notes/attachments';
import { titleOf, type Note } from '#core/notes/note';
import { tagsOf } from '#core/notes/tags';
import { renderContent } from '#core/rendering/render-content';
import { Attachments, mediaAt } from '../views/attachments.js';
import { renderView } from '../views/pages.js';
import type { SiteInfo } from '../views/site-context.js';

/** What every feed format is written from. */
export interface Feed {
  title: string;
  description: string;
  language: string;
  author: string;
  homeUrl: string;
  selfUrl: string;
  /** The latest change among the items, so that the same notes give the same bytes. */
  updated: Date;
  items: FeedItem[];
}

export interface FeedItem {
  id: string;
  url: string;
  title?: string;
  html: string;
  published: string;
  updated: string;
  tags: string[];
  /** Only the site's own files: the type and length of others are not known. */
  enclosures: { url: string; type: string; length: number }[];
}

export function buildFeed(site: SiteInfo, notes: Note[]): Feed {
  const { settings, urls, author } = site;
  const items = notes.map((note) => ({
    id: urls.feedId(note),
    url: urls.note(note),
    title: titleOf(note),
    html: renderContent(note, urls.note(note)) + renderView(site, <Attachments note={note} />),
    published: note.published,
    updated: note.updated ?? note.published,
    tags: tagsOf(note).map(({ name }) => name),
    enclosures: attachmentsOf(note, urls.home).flatMap(({ url }) => {
      const media = mediaAt(site, url);
      return media ? { url, type: media.type, length: media.size } : [];
    }),
  }));
  return {
    title: settings.name,
    description: settings.description,
    language: settings.language,
    author: author.name,
    homeUrl: urls.home,
    selfUrl: urls.to('/feed.xml'),
    updated: new Date(
      Math.max(0, ...items.flatMap((item) => [Date.parse(item.published), Date.parse(item.updated)])),
    ),
    items,
  };
}
