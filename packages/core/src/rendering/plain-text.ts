import { Parser } from 'htmlparser2';
import { toHtml, type Content } from './to-html.js';

// Parsing takes time in proportion to the depth, for every tag.
const MAX_DEPTH = 256;
const OPENING = 30_000;
const UNSEEN = /^(script|style|template|title)$/;
const BREAKS = /^(p|div|br|hr|li|d[dt]|h[1-6]|t[dhr]|pre|blockquote|figcaption|section|summary)$/;

/** What a reader sees of the content, on one line. */
export function plainText(note: Content): string {
  return (textOfHtml(toHtml(note)) ?? note.content).replace(/\s+/g, ' ').trim();
}

/** For a slug, a headline or an excerpt, which should not cost the rendering of a very long text. */
export function openingText(note: Content): string {
  const start =
    note.content.length > OPENING && plainText({ ...note, content: note.content.slice(0, OPENING) });
  return start || plainText(note);
}

/** Plain text with its line ends, and a blank line between paragraphs. */
export function paragraphText(note: Content): string {
  const lines = (textOfHtml(toHtml(note)) ?? note.content)
    .split('\n')
    .map((line) => line.replace(/\s+/g, ' ').trim());
  return lines
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

/** The start of a text, cut at a word where it can be. */
export function excerpt(text: string, length: number): string {
  if (text.length <= length) return text;
  const start = text.slice(0, length).replace(/\s\S{0,20}$|[\ud800-\udbff]$/, '');
  return `${start}…`;
}

/** `undefined` for HTML that nests too deeply to be parsed in good time. */
export function textOfHtml(html: string): string | undefined {
  let text = '';
  let depth = 0;
  let unseen = 0;
  const step = (name: string, by: number): void => {
    depth += by;
    if (depth > MAX_DEPTH) parser.pause();
    if (UNSEEN.test(name)) unseen += by;
    if (BREAKS.test(name)) text += name === 'br' ? (by > 0 ? '\n' : '') : '\n';
  };
  const parser = new Parser({
    onopentagname: (name) => step(name, 1),
    onclosetag: (name) => step(name, -1),
    ontext: (part) => (text += unseen ? '' : part.replaceAll('\n', ' ')),
  });
  parser.write(html);
  if (depth > MAX_DEPTH) return undefined;
  parser.end();
  return text;
}
