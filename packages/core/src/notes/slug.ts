import { randomInt } from 'node:crypto';
import { invalid, quote } from '#core/errors';
import slugify from '@sindresorhus/slugify';

const MAX_LENGTH = 100;
const RESERVED = ['admin', 'api', 'static', 'auth', 'feed', 'login', 'logout'];
const LETTER = /[\p{L}\p{N}]/gu;

/** The slug that somebody asked for, tidied; `undefined` if too little of it survives. */
export function chosenSlug(wish: string): string | undefined {
  if (/[/\\]|^\.+$/.test(wish)) {
    throw invalid(`The slug ${quote(wish)} is a path. Use letters, digits and hyphens.`);
  }
  return toSlug(wish.slice(0, 1000));
}

export function derivedSlug(text: string, published: string): string {
  const words = text.trimStart().slice(0, 1000).split(/\s+/);
  const opening = words.filter((word) => /[\p{L}\p{N}]/u.test(word)).slice(0, 5);
  return toSlug(opening.join(' ')) ?? published.slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
}

/** Digits alone would be taken for an id. */
export function isReserved(slug: string): boolean {
  return /^\d+$/.test(slug) || RESERVED.includes(slug);
}

export function withSuffix(slug: string): string {
  const suffix = randomInt(36 ** 4).toString(36);
  return `${shorten(slug, MAX_LENGTH - 5)}-${suffix.padStart(4, '0')}`;
}

function toSlug(text: string): string | undefined {
  const slug = slugify(text.normalize('NFKC'), { decamelize: false });
  const survives = slug !== '' && countLetters(slug) * 2 >= countLetters(text);
  return survives ? shorten(slug, MAX_LENGTH) : undefined;
}

function countLetters(text: string): number {
  return text.match(LETTER)?.length ?? 0;
}

function shorten(slug: string, length: number): string {
  return slug.slice(0, length).replace(/-$/, '');
}
