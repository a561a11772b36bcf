import { randomInt } from 'node:crypto';
import { unescape } from 'node:querystring';
import { invalid, quote } from '#core/errors';
import slugify from '@sindresorhus/slugify';

const MAX_LENGTH = 100;
/** A file name holds 255 bytes, and has more in it than the slug. */
const MAX_BYTES = 180;
const RESERVED = ['admin', 'api', 'static', 'auth', 'feed', 'login', 'logout'];
/**
 * The first parts of the site's own paths, and of some that it may get. Those with a dot, such as
 * `feed.xml` and `.well-known`, need no entry, since a slug has none.
 */
const ROUTE_NAMES = new Set(
  `ap archive atom categories category health media metrics micropub note notes page photos preview rss search
  share tag tags webmention`.split(/\s+/),
);
const LETTER = /[\p{L}\p{N}]/gu;
/** A letter of a script that has no usual spelling in ASCII. */
const OTHER_SCRIPT = /[^\P{L}\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Common}]/u;

/** The slug that somebody asked for, tidied; `undefined` if too little of it survives. */
export function chosenSlug(wish: string): string | undefined {
  if (/[/\\]|^\.+$/.test(wish)) {
    throw invalid(`The address ${quote(wish)} is a path. Use letters, digits and hyphens.`);
  }
  const start = wish.slice(0, 1000);
  return OTHER_SCRIPT.test(start) ? inOwnScript(start) : toSlug(start);
}

export function looksLikeSlug(text: string): boolean {
  return /^[\p{L}\p{M}\p{N}-]+$/u.test(text);
}

export function derivedSlug(text: string, published: string): string {
  const words = text.trimStart().slice(0, 1000).split(/\s+/);
  const opening = words.filter((word) => /[\p{L}\p{N}]/u.test(word)).slice(0, 5);
  return toSlug(opening.join(' ')) ?? published.slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
}

/** Digits alone would be taken for an id. A page lives beside the routes, so it cannot have their names either. */
export function isReserved(slug: string, { page }: { page?: boolean }): boolean {
  return /^\d+$/.test(slug) || RESERVED.includes(slug) || (page === true && ROUTE_NAMES.has(slug));
}

/** The slug in a path such as `/about`, if a page could live there. */
export function pageSlugIn(path: string): string | undefined {
  const slug = unescape(/^\/([^/]+)\/?$/.exec(path)?.[1] ?? '');
  return looksLikeSlug(slug) && !isReserved(slug, { page: true }) ? slug : undefined;
}

export function withSuffix(slug: string): string {
  const suffix = randomInt(36 ** 4).toString(36);
  return `${shorten(slug, MAX_LENGTH - 5, MAX_BYTES - 5)}-${suffix.padStart(4, '0')}`;
}

function inOwnScript(text: string): string {
  const words =
    text
      .toLowerCase()
      .normalize('NFC')
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return shorten(words.join('-'), MAX_LENGTH, MAX_BYTES);
}

function toSlug(text: string): string | undefined {
  const slug = slugify(text.normalize('NFKC'), { decamelize: false });
  const survives = slug !== '' && countLetters(slug) * 2 >= countLetters(text);
  return survives ? shorten(slug, MAX_LENGTH, MAX_BYTES) : undefined;
}

function countLetters(text: string): number {
  return text.match(LETTER)?.length ?? 0;
}

function shorten(slug: string, length: number, bytes: number): string {
  const characters = Array.from(slug).slice(0, length);
  while (Buffer.byteLength(characters.join('')) > bytes) characters.pop();
  return characters.join('').replace(/-$/, '');
}
