import { ATTACHMENT_KINDS } from '#core/media';
import { attachmentOf } from '#core/notes';
import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import {
  isMoreThanText,
  isSamePage,
  MAX_TEXT_LENGTH,
  paragraphsOf,
  textOfParagraphs,
  tidy,
  unlessTooLong,
  type Paragraph,
  type Post,
} from '#core/responses';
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
import { authorshipOf } from './authorship.js';

export interface FoundPost {
  post: Post;
  /** Where the author is described, if not in the post itself. */
  authorPage?: string;
}

const TYPES = [
  ['in-reply-to', 'reply'],
  ['like-of', 'like'],
  ['repost-of', 'repost'],
  ['bookmark-of', 'bookmark'],
] as const;

/** The page's main post, or the one that answers `target`. What its microformats lack comes from the page's head. */
export function readPost(page: ParsedPage, target: string, source: string): FoundPost {
  const items = itemsOf(page);
  const entries = items.filter((item) =>
    ['h-entry', 'h-event', 'h-review'].some((type) => hasType(item, type)),
  );
  // A fragment picks one post from a thread.
  const { hash } = new URL(source);
  const named = entries.filter(
    (item) => hash && (`#${item.id}` === hash || firstUrl(item, 'url') === source),
  );
  const main = entries.length === 1 ? entries[0] : entries.find((item) => pointsAt(item, 'url', page.url));
  const entry = [...named, ...entries].find((item) => typeOf(item, target) !== 'mention') ?? named[0] ?? main;

  // The head says nothing of one post among many.
  const isPermalink = entry === main;
  const meta = (name: string): string | undefined => (isPermalink ? metaOf(page, name) : undefined);
  const body = bodyOf(entry, page.url);
  const type = entry ? typeOf(entry, target) : 'mention';
  // A short reply may have its words as its name alone.
  const nameAsText = type === 'reply' && body.length === 0 ? firstText(entry, 'name') : undefined;
  const ownText = textOfParagraphs(body) || (firstText(entry, 'summary') ?? nameAsText);
  const isEmpty = !ownText && (body.length === 0 || type === 'mention');
  const text = isEmpty ? (meta('og:description') ?? meta('description')) : ownText;
  // With today's microformats, a post without a name is a note. A theme that has the old ones may just lack it.
  const mayLackName = (isEmpty && type === 'mention') || !hasClass(page, 'h-entry');
  const headTitle = meta('og:title') ?? (isEmpty && isPermalink ? titleOf(page) : undefined);
  const name = firstText(entry, 'name') ?? (mayLackName ? headTitle : undefined);
  const { author, authorPage } = authorshipOf(
    page,
    items,
    entry,
    isPermalink,
    meta('author') ?? new URL(page.url).host,
  );
  const post: Post = {
    type,
    // The only link in an entry is taken for its URL, and that link may be the one to us.
    url:
      (entry && !pointsAt(entry, 'url', target) && unlessTooLong(firstUrl(entry, 'url'))) ||
      (named.length > 0 ? source : page.url),
    title: isStartOf(name, text, firstText(entry, 'content')) ? undefined : tidy(name, 200),
    text: tidy(text, MAX_TEXT_LENGTH + 100),
    body: body.some(isMoreThanText) ? body : undefined,
    published: timeOf(firstText(entry, 'published')) ?? timeOf(meta('article:published_time')),
    rsvp: type === 'rsvp' ? firstText(entry, 'rsvp')?.toLowerCase() : undefined,
    author,
  };
  return { post, authorPage };
}

/** The entry's content, and after it the files that the content does not show. */
function bodyOf(entry: Item | undefined, base: string): Paragraph[] {
  const [content] = valuesOf(entry?.properties, 'content');
  const html = isObject(content) ? textOf(content.html) : undefined;
  const body = paragraphsOf(html ?? escapeHtml(textOf(content) ?? ''), base);
  const shown = body.flatMap(({ spans }) => spans).map((span) => typeof span === 'object' && span.url);
  const files = ATTACHMENT_KINDS.flatMap((kind) =>
    valuesOf(entry?.properties, kind).flatMap((value) => attachmentOf(kind, value, base) ?? []),
  )
    .filter(({ url }) => unlessTooLong(url) && !shown.includes(url) && !html?.includes(escapeHtml(url)))
    .slice(0, 4);
  return [
    ...body,
    ...files.map(({ kind, url, alt }) => ({ spans: [{ kind, url, text: tidy(alt, 200) ?? '' }] })),
  ];
}

/** An untitled note often has its own text for a name. */
function isStartOf(name: string | undefined, ...texts: (string | undefined)[]): boolean {
  const squeeze = (words = ''): string => words.replace(/\s+|(\.\.\.|…)$/g, '');
  return texts.some((text) => squeeze(text).startsWith(squeeze(name)));
}

function typeOf(entry: Item, target: string): Post['type'] {
  const type = TYPES.find(([property]) => pointsAt(entry, property, target))?.[1] ?? 'mention';
  return type === 'reply' && /^(yes|no|maybe|interested)$/i.test(firstText(entry, 'rsvp') ?? '')
    ? 'rsvp'
    : type;
}

function pointsAt(entry: Item, property: string, url: string): boolean {
  const values = valuesOf(entry.properties, property).flatMap((value) => [
    value,
    ...['url', 'uid'].flatMap((name) => valuesOf(isObject(value) && value.properties, name)),
  ]);
  return values.some((value) => isSamePage(httpUrl(textOf(value)), url));
}

function metaOf({ elements }: ParsedPage, name: string): string | undefined {
  return elements
    .filter((element) => (attributeOf(element, 'property') ?? attributeOf(element, 'name')) === name)
    .map((element) => attributeOf(element, 'content'))
    .find(Boolean);
}

function titleOf({ elements }: ParsedPage): string | undefined {
  return textOf(elements.find(({ tagName }) => tagName === 'title')?.childNodes[0]);
}

function hasClass({ elements }: ParsedPage, name: string): boolean {
  return elements.some((element) => attributeOf(element, 'class')?.split(/\s+/).includes(name));
}

/** A date alone stays one, since nobody said that it was midnight. */
function timeOf(text = ''): string | undefined {
  try {
    const time = parseTime(text, 'UTC');
    return text.includes(':') ? time : time.slice(0, 10);
  } catch {
    return undefined;
  }
}
