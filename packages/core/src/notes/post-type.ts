import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import { oneLine } from '#core/rendering';
import { titleOf, type Note } from './note.js';
import { openingAsLongAs, titleLineOf } from './titles.js';

/** In the order of Post Type Discovery, with bookmark, check-in and audio where apps expect them. */
const TYPE_BY_PROPERTY = [
  ['rsvp', 'rsvp'],
  ['repost-of', 'repost'],
  ['like-of', 'like'],
  ['in-reply-to', 'reply'],
  ['bookmark-of', 'bookmark'],
  ['checkin', 'checkin'],
  ['video', 'video'],
  ['audio', 'audio'],
  ['photo', 'photo'],
] as const;

/** The properties by which a note answers another page. */
export const RESPONSE_PROPERTIES = ['in-reply-to', 'like-of', 'repost-of', 'bookmark-of'] as const;

export const POST_TYPES = ['note', 'article', ...TYPE_BY_PROPERTY.map(([, type]) => type), 'event'] as const;
export type PostType = (typeof POST_TYPES)[number];

export function postTypeOf(note: Note): PostType {
  if (note.type === 'h-event') return 'event';
  const match = TYPE_BY_PROPERTY.find(([property]) =>
    valuesOf(note.properties, property).some((value) => counts(property, value)),
  );
  return match?.[1] ?? (hasOwnTitle(note) ? 'article' : 'note');
}

/** The URLs that a note replies to, likes, reposts or bookmarks. */
export function responseTargets({ properties }: Note): string[] {
  return [
    ...new Set(
      RESPONSE_PROPERTIES.flatMap((name) => valuesOf(properties, name)).flatMap(
        (value) => targetOf(value) ?? [],
      ),
    ),
  ];
}

/** The URL in a value that is one, or that is an h-cite. */
export function targetOf(value: unknown): string | undefined {
  return httpUrl(textOf(valuesOf(isObject(value) && value.properties, 'url')[0] ?? value));
}

function counts(property: string, value: unknown): boolean {
  if (property === 'rsvp') return /^(yes|no|maybe|interested)$/i.test(textOf(value) ?? '');
  return !RESPONSE_PROPERTIES.some((name) => name === property) || targetOf(value) !== undefined;
}

/** A name that only repeats how the text begins is no title, unless the text has it as a heading. */
function hasOwnTitle(note: Note): boolean {
  if (titleLineOf(note)?.tag.startsWith('h')) return true;
  const title = titleOf(note);
  if (!title) return false;
  const text = openingAsLongAs(note, title) || textOf(valuesOf(note.properties, 'summary')[0]);
  return text !== undefined && !text.startsWith(oneLine(title));
}
