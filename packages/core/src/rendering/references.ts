import { httpUrl } from '#core/properties';
import { Parser } from 'htmlparser2';
import { renderContent } from './render-content.js';
import type { Content } from './to-html.js';

/** The web addresses that a reader can follow from the content. */
export function linksIn(note: Content, base: string): string[] {
  if (!/:\/\/|\/notes?\//.test(note.content)) return [];
  return [...new Set(elementsIn(note, base, 'a').flatMap(({ href }) => httpUrl(href) ?? []))];
}

export function imagesIn(note: Content, base: string): { url: string; alt: string }[] {
  if (!/!\[|<img/i.test(note.content)) return [];
  return elementsIn(note, base, 'img').flatMap(({ src = '', alt = '' }) =>
    httpUrl(src) ? { url: src, alt } : [],
  );
}

function elementsIn(note: Content, base: string, tag: string): Record<string, string | undefined>[] {
  const found: Record<string, string>[] = [];
  new Parser({ onopentag: (name, attributes) => name === tag && found.push(attributes) }).end(
    renderContent(note, base),
  );
  return found;
}
