import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import { excerpt, paragraphText } from '#core/rendering';
import { parseTime } from '#core/time';
import {
  attributeOf,
  firstText,
  firstUrl,
  hasType,
  itemsOf,
  type Item,
  type ParsedPage,
} from '#outbound/parsing';

type MentionType = 'reply' | 'like' | 'repost' | 'bookmark' | 'rsvp' | 'mention';

/** What a stranger's page says. Only plain text and HTTP URLs are kept, so nothing of it can run or load. */
export interface Post {
  type: MentionType;
  url: string;
  title?: string;
  text?: string;
  published?: string;
  rsvp?: string;
  author: { name: string; url?: string; photo?: string };
}

const TYPES = [
  ['in-reply-to', 'reply'],
  ['like-of', 'like'],
  ['repost-of', 'repost'],
  ['bookmark-of', 'bookmark'],
] as const;

/** The page's main post, or the one that answers `target`. A page without microformats gives its title. */
export function readPost(page: ParsedPage, target: string, source: string): Post {
  const { elements } = page;
  const items = itemsOf(page);
  const entries = items.filter((item) =>
    ['h-entry', 'h-event', 'h-review'].some((type) => hasType(item, type)),
  );
  // A fragment picks one post from a thread.
  const { hash } = new URL(source);
  const named = entries.filter(
    (item) => hash && (`#${item.id}` === hash || firstUrl(item, 'url') === source),
  );
  const answering = [...named, ...entries].find((item) => typeOf(item, target) !== 'mention');
  const entry =
    answering ??
    named[0] ??
    entries.find((item) => pointsAt(item, 'url', page.url)) ??
    (entries.length === 1 ? entries[0] : undefined);

  const meta = (name: string): string | undefined =>
    elements
      .filter((element) => (attributeOf(element, 'property') ?? attributeOf(element, 'name')) === name)
      .map((element) => attributeOf(element, 'content'))
      .find(Boolean);
  const pageTitle = textOf(elements.find(({ tagName }) => tagName === 'title')?.childNodes[0]);
  const [content] = valuesOf(entry?.properties, 'content');
  const html = isObject(content) ? textOf(content.html) : undefined;
  const text = entry
    ? (html ? paragraphText({ content: html, format: 'html' }) : textOf(content)) ||
      firstText(entry, 'summary')
    : (meta('og:description') ?? meta('description'));
  const name = entry ? firstText(entry, 'name') : (meta('og:title') ?? pageTitle);
  const type = entry ? typeOf(entry, target) : 'mention';
  const squeeze = (words = ''): string => words.replace(/\s+|(\.\.\.|…)$/g, '');
  return {
    type,
    // The only link in an entry is taken for its URL, and that link may be the one to us.
    url:
      (entry && !pointsAt(entry, 'url', target) && shortUrl(firstUrl(entry, 'url'))) ||
      (named.length > 0 ? source : page.url),
    // An untitled note often has its own text for a name.
    title: squeeze(text).startsWith(squeeze(name)) ? undefined : tidy(name, 200),
    text: tidy(text, 1500),
    published: timeOf(firstText(entry, 'published')),
    rsvp: type === 'rsvp' ? firstText(entry, 'rsvp')?.toLowerCase() : undefined,
    author: authorOf(entry, items, meta('author') ?? new URL(page.url).host),
  };
}

function typeOf(entry: Item, target: string): MentionType {
  const type = TYPES.find(([property]) => pointsAt(entry, property, target))?.[1] ?? 'mention';
  return type === 'reply' && /^(yes|no|maybe|interested)$/i.test(firstText(entry, 'rsvp') ?? '')
    ? 'rsvp'
    : type;
}

function pointsAt(entry: Item, property: string, url: string): boolean {
  const bare = (value: unknown): string | undefined => httpUrl(textOf(value))?.replace(/\/?(#.*)?$/, '');
  const values = valuesOf(entry.properties, property).flatMap((value) => [
    value,
    ...valuesOf(isObject(value) && value.properties, 'url'),
  ]);
  return url !== '' && values.some((value) => bare(value) === bare(url));
}

/** The entry's own author, else its feed's, else the page's only h-card. */
function authorOf(entry: Item | undefined, items: Item[], fallback: string): Post['author'] {
  const feed = items.find(({ children }) => entry && children?.includes(entry));
  const [named] = [entry, feed].flatMap((item) => valuesOf(item?.properties, 'author'));
  const cards = items.filter((item) => hasType(item, 'h-card'));
  const url = httpUrl(textOf(named));
  let onPage: Item | undefined;
  if (url) onPage = cards.find((card) => pointsAt(card, 'url', url));
  else if (named === undefined && cards.length === 1) onPage = cards[0];
  const card = hasType(named, 'h-card') ? named : onPage;
  const name = firstText(card, 'name') ?? (url ? new URL(url).host : textOf(named));
  return {
    name: tidy(name, 80) ?? tidy(fallback, 80) ?? '',
    url: shortUrl(firstUrl(card, 'url') ?? url),
    photo: shortUrl(firstUrl(card, 'photo')),
  };
}

/** Cuts a text to a length, without control characters or the marks that turn the text around them right to left. */
function tidy(text: string | undefined, length: number): string | undefined {
  return (
    excerpt(text?.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, ' ').trim() ?? '', length) ||
    undefined
  );
}

function shortUrl(url?: string): string | undefined {
  return url && url.length <= 2000 ? url : undefined;
}

function timeOf(text = ''): string | undefined {
  try {
    return parseTime(text, 'UTC');
  } catch {
    return undefined;
  }
}
