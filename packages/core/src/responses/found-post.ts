// Turns what a service says of people and their posts into responses, within the limits for any stranger's text.
import { httpUrl } from '#core/properties';
import { isMoreThanText, paragraphsOf, textOfParagraphs } from './read-body.js';
import type { Post, Span } from './response.js';
import { tidy, unlessTooLong } from './stranger-text.js';

const MAX_HTML_LENGTH = 20_000;

export interface Person {
  name?: string;
  /** Stands in for a name that is missing. */
  handle: string;
  url: string;
  photo?: string;
}

export interface Reply {
  author: Person;
  url: string;
  html: string;
  /** A content warning. */
  title?: string;
  published?: string;
  files: { kind: 'photo' | 'video' | 'audio'; url?: string; alt?: string }[];
}

export function replyPost({ author, url, html, title, published = '', files }: Reply): Post {
  const words = paragraphsOf(html.slice(0, MAX_HTML_LENGTH), url);
  const links = files.slice(0, 4).flatMap(({ kind, url: address, alt }): Span[] => {
    const fileUrl = safeUrl(address);
    return fileUrl ? [{ kind, url: fileUrl, text: tidy(alt, 200) ?? '' }] : [];
  });
  const body = [...words, ...links.map((link) => ({ spans: [link] }))];
  const date = new Date(published);
  // RFC 3339 has years of four digits.
  const isDate = date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999;
  return {
    type: 'reply',
    url,
    title: tidy(title, 200),
    text: textOfParagraphs(words) || undefined,
    body: body.some(isMoreThanText) ? body : undefined,
    published: isDate ? date.toISOString() : undefined,
    author: authorOf(author),
  };
}

export function safeUrl(url?: string | null): string | undefined {
  return unlessTooLong(httpUrl(url ?? undefined));
}

export function authorOf({ name, handle, url, photo }: Person): Post['author'] {
  return { name: tidy(name, 100) ?? tidy(handle, 100) ?? url, url, photo: safeUrl(photo) };
}
