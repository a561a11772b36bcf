import { cleanInlinePictures } from '#core/pictures';
import { assignIds } from './anchors.js';
import type { Content } from './content.js';
import { makeFigure } from './figures.js';
import { oneLine, textOfHtml } from './plain-text.js';
import { sanitize } from './sanitize.js';
import { toHtml } from './to-html.js';
import { elementsIn, headingLevel, parseTree, textIn, type Element } from './tree.js';
import { markVideos } from './videos.js';
import { addWords, ENGLISH_WORDS, type ContentWords } from './words.js';

/** A note's content, sanitised and ready to be written for a page, a list or a feed. */
export interface ParsedContent {
  root: Element;
  /** What a reader sees, on one line. */
  text: string;
  /** The address that links were resolved against. */
  base?: string;
  /** English by default. */
  words?: ContentWords;
}

export function parseContent(note: Content, base?: string, words = ENGLISH_WORDS): ParsedContent {
  const html = toHtml(note);
  const text = textOfHtml(html);
  if (text === undefined) return asPlainText(note);

  const root = parseTree(sanitize(html, base));
  const elements = elementsIn(root);
  assignIds(elements);
  markVideos(root);
  for (const element of elements) {
    markVideos(element);
    if (element.tag === 'p') makeFigure(element);
    addWords(element, words);
  }
  return { root, text: oneLine(text), base, words };
}

/** The source as it is, for a note that is too costly to render. */
export function asPlainText(note: Content): ParsedContent {
  const content = cleanInlinePictures(note.content);
  const pre = { tag: 'pre', attributes: {}, children: [content] };
  return { root: { tag: 'div', attributes: {}, children: [pre] }, text: oneLine(content) };
}

/** Takes out the first heading or line, which a page shows as its title, and returns it as content of its own. */
export function takeFirstLine({ root, base }: ParsedContent): ParsedContent {
  const elements = elementsIn(root);
  const block = elements.find((element) => element.tag === 'p' || headingLevel(element));
  const parent = [root, ...elements].find(({ children }) => block && children.includes(block));
  if (!block || !parent) return { root: { ...root, children: [] }, text: '' };

  const lineBreak = block.children.findIndex((node) => typeof node === 'object' && node.tag === 'br');
  const isWhole = block.tag !== 'p' || lineBreak < 0;
  const line = isWhole ? block : { ...block, children: block.children.splice(0, lineBreak + 1).slice(0, -1) };
  if (isWhole) parent.children = parent.children.filter((node) => node !== block);
  return { root: { ...root, children: [line] }, text: textIn(line), base };
}
