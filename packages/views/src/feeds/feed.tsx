import {
  attachmentsOf,
  headingOf,
  publishedAt,
  tagsOf,
  type Attachment,
  type Note,
  type Tag,
} from '#core/notes';
import { Attachments, mediaAt, smallCopyOf } from '../entry/attachments.js';
import { Details } from '../entry/details.js';
import { summaryOf, Teaser } from '../entry/entry.js';
import { Responses } from '../entry/responses.js';
import { renderView, withOwnMedia } from '../render-view.js';
import type { SiteInfo } from '../site-context.js';
import { lookUp } from '../strings/catalogue.js';
import { withoutForbidden } from './xml.js';

/** What every feed format is written from. */
export interface Feed {
  id: string;
  title: string;
  description: string;
  language: string;
  author: { name: string; url: string; avatar?: string };
  /** The owner's photo, or else the site's icon. */
  picture: string;
  /** A smaller copy of that, which may be WebP. */
  icon: string;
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
  enclosures: Enclosure[];
}

interface Enclosure {
  url: string;
  type: string;
  /** Known for the site's own files only. */
  length?: number;
}

/** Podcast apps take the first, which must not be the cover. */
const ENCLOSURE_ORDER = ['audio', 'video', 'photo'];
/** For sound and video that are kept elsewhere, by their extension. */
const SUBTYPES = {
  m4a: 'mp4',
  mp4: 'mp4',
  aac: 'aac',
  ogg: 'ogg',
  oga: 'ogg',
  ogv: 'ogg',
  opus: 'ogg',
  flac: 'flac',
  wav: 'wav',
  webm: 'webm',
  mov: 'quicktime',
};

/** The most source text that one feed holds. */
const MAX_FEED_TEXT = 1e6;
/** The most HTML that one item holds. */
const MAX_ITEM_HTML = 1e6;

/** The notes that a feed has room for, the shortest first. It shows the others as their opening, with a link. */
export function wholeInFeed(notes: Note[]): Note[] {
  let length = 0;
  return notes
    .toSorted((a, b) => a.content.length - b.content.length)
    .filter(({ content }) => {
      length += content.length;
      return length <= MAX_FEED_TEXT;
    });
}

export function buildFeed(site: SiteInfo, file: string, notes: Note[], tag?: Tag): Feed {
  const { settings, urls, author } = site;
  const items = notes.map((note) => itemOf(site, note));
  const ownPhoto = mediaAt(site, author.photo ?? '');
  const picture = ownPhoto ? urls.media(ownPhoto) : (author.photo ?? urls.to('/static/icon-192.png'));
  const selfUrl = tag ? urls.tag(tag.key, `/${file}`) : urls.to(`/${file}`);
  return {
    id: urls.idOfFeed(selfUrl),
    picture,
    icon: smallCopyOf(site, picture),
    title: tag ? `${settings.name}: #${tag.name}` : settings.name,
    description: settings.description,
    language: settings.language,
    author: { name: author.name, url: urls.home, avatar: author.photo && smallCopyOf(site, author.photo) },
    homeUrl: tag ? urls.tag(tag.key) : urls.home,
    selfUrl,
    hub: settings.isStatic ? undefined : settings.hub,
    updated: new Date(Math.max(0, ...items.map((item) => Date.parse(item.updated)))),
    items,
  };
}

function itemOf(site: SiteInfo, note: Note): FeedItem {
  const { urls } = site;
  const summary = summaryOf(note);
  const text = site.renderings.get(note.id)?.feed;
  const isWhole = text !== undefined && text.length <= MAX_ITEM_HTML;
  const lead = (
    <>
      <Responses note={note} />
      <Details note={note} />
      {summary && !note.content && <p>{summary}</p>}
    </>
  );
  const html =
    renderView(site, lead) +
    (isWhole ? withOwnMedia(site, text) : renderView(site, <Teaser note={note} />)) +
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
    enclosures: attachmentsOf(note, urls.home)
      .sort((a, b) => ENCLOSURE_ORDER.indexOf(a.kind) - ENCLOSURE_ORDER.indexOf(b.kind))
      .flatMap((attachment) => enclosureOf(site, attachment) ?? []),
  };
}

/** A picture that is kept elsewhere needs none, since the text shows it. */
function enclosureOf(site: SiteInfo, { kind, url }: Attachment): Enclosure | undefined {
  const media = mediaAt(site, url);
  if (media) return { url: site.urls.media(media), type: media.type, length: media.size };
  if (kind === 'photo') return undefined;
  const extension = /\.(\w+)$/.exec(new URL(url).pathname)?.[1]?.toLowerCase() ?? '';
  const subtype = lookUp(SUBTYPES, extension) ?? (kind === 'audio' ? 'mpeg' : 'mp4');
  return { url, type: `${kind}/${subtype}` };
}
