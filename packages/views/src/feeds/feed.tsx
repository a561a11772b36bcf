import { attachmentsOf, headingOf, publishedAt, tagsOf, type Note, type Tag } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { renderContent } from '#core/rendering';
import { Attachments, mediaAt } from '../entry/attachments.js';
import { Details } from '../entry/details.js';
import { Responses } from '../entry/responses.js';
import { renderView, withOwnMedia } from '../render-view.js';
import type { SiteInfo } from '../site-context.js';
import { withoutForbidden } from './xml.js';

/** What every feed format is written from. */
export interface Feed {
  title: string;
  description: string;
  language: string;
  author: { name: string; url: string; avatar?: string };
  homeUrl: string;
  selfUrl: string;
  hub?: string;
  /** The latest change among the items, so that the same notes give the same bytes. */
  updated: Date;
  items: FeedItem[];
}

export interface FeedItem {
  id: string;
  url: string;
  title?: string;
  summary?: string;
  html: string;
  published: string;
  updated: string;
  tags: string[];
  /** Only the site's own files: the type and length of others are not known. */
  enclosures: { url: string; type: string; length: number }[];
}

export function buildFeed(site: SiteInfo, file: string, notes: Note[], tag?: Tag): Feed {
  const { settings, urls, author } = site;
  const items = notes.map((note) => itemOf(site, note));
  return {
    title: tag ? `${settings.name}: #${tag.name}` : settings.name,
    description: settings.description,
    language: settings.language,
    author: { name: author.name, url: urls.home, avatar: author.photo },
    homeUrl: tag ? urls.tag(tag.key) : urls.home,
    selfUrl: tag ? urls.tag(tag.key, `/${file}`) : urls.to(`/${file}`),
    hub: settings.isStatic ? undefined : settings.hub,
    updated: new Date(Math.max(0, ...items.map((item) => Date.parse(item.updated)))),
    items,
  };
}

function itemOf(site: SiteInfo, note: Note): FeedItem {
  const { urls } = site;
  const summary = textOf(valuesOf(note.properties, 'summary')[0]);
  const lead = (
    <>
      <Responses note={note} />
      <Details note={note} />
      {summary && !note.content && <p>{summary}</p>}
    </>
  );
  const html =
    renderView(site, lead) +
    withOwnMedia(site, renderContent(note, urls.note(note))) +
    renderView(site, <Attachments note={note} />);
  return {
    id: urls.feedId(note),
    url: urls.note(note),
    title: headingOf(note),
    summary: note.content ? summary : undefined,
    // For JSON too, so that every feed has the same content.
    html: withoutForbidden(html),
    published: note.published,
    // A scheduled note may have been edited before its time.
    updated: note.updated && Date.parse(note.updated) > publishedAt(note) ? note.updated : note.published,
    tags: tagsOf(note).map(({ name }) => name),
    enclosures: attachmentsOf(note, urls.home).flatMap(({ url }) => {
      const media = mediaAt(site, url);
      return media ? { url: urls.media(media), type: media.type, length: media.size } : [];
    }),
  };
}
