import { Parser } from 'htmlparser2';
import type { Content } from './content.js';
import { UNSEEN_ELEMENTS, isHidden } from './elements.js';
import { toHtmlWithoutAddresses } from './to-html.js';

// Parsing takes time in proportion to the depth, for every tag.
const MAX_DEPTH = 256;
const UNSEEN = new Set([...UNSEEN_ELEMENTS, 'svg']);
const FOOTNOTE_LINK = /^footnote-(back)?ref$/;
const BLOCKS = /^(p|div|hr|li|d[dt]|h[1-6]|t[dhr]|pre|blockquote|center|figcaption|section|summary)$/;

/** Without these, words that are struck out or quoted would read as the author's own. */
const MARKS = new Map([
  ['del', ['~~', '~~']],
  ['s', ['~~', '~~']],
  ['blockquote', ['“', '”']],
]);

/** What a reader sees of the content, on one line. */
export function plainText(note: Content): string {
  return oneLine(textWithLineEnds(note));
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** Plain text with its line ends, and a blank line between paragraphs. Quoted and struck-out words are marked. */
export function paragraphText(note: Content): string {
  const lines = textWithLineEnds(note, true).split('\n').map(oneLine);
  return lines
    .join('\n')
    .replace(/(?<=^|\n)“\n+/g, '“')
    .replace(/\n+”(?=\n|$)/g, '”')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

/** The start of a text, cut at a word where it can be. */
export function excerpt(text: string, length: number): string {
  if (text.length <= length) return text;
  const start = text.slice(0, length).replace(/\s\S{0,20}$|[\ud800-\udbff]$/, '');
  return `${start}…`;
}

function textWithLineEnds(note: Content, keepsShape = false): string {
  return textOfHtml(toHtmlWithoutAddresses(note), keepsShape) ?? note.content;
}

/**
 * The text of HTML, with a line end around each block. `undefined` if it nests too deeply to be parsed in good time.
 * `keepsShape` adds the marks, and keeps the lines of code.
 */
export function textOfHtml(html: string, keepsShape = false): string | undefined {
  let text = '';
  let depth = 0;
  /** The depth of the outermost open element whose text is not shown. */
  let unseenFrom = Infinity;
  let isInCode = false;
  const marksOf = (name: string): string[] => (keepsShape && depth < unseenFrom && MARKS.get(name)) || [];
  const parser = new Parser({
    onopentag(name, attributes) {
      depth++;
      if (depth > MAX_DEPTH) parser.pause();
      if (UNSEEN.has(name) || isHidden(attributes) || FOOTNOTE_LINK.test(attributes.class ?? '')) {
        unseenFrom = Math.min(unseenFrom, depth);
      }
      if (name === 'br' || BLOCKS.test(name)) text += '\n';
      text += marksOf(name)[0] ?? '';
      if (name === 'pre') isInCode = keepsShape;
    },
    onclosetag(name) {
      if (name === 'pre') isInCode = false;
      text += marksOf(name)[1] ?? '';
      if (depth === unseenFrom) unseenFrom = Infinity;
      depth--;
      if (BLOCKS.test(name)) text += '\n';
    },
    ontext(part) {
      if (depth < unseenFrom) text += isInCode ? part : part.replaceAll('\n', ' ');
    },
  });
  parser.write(html);
  if (depth > MAX_DEPTH) return undefined;
  parser.end();
  return text;
}
