import { sha256 } from '#core/crypto';
import { LRUCache } from 'lru-cache';
import { MAX_EFFORT_AT_ONCE, type Content } from './content.js';
import { oneLine, textOfHtml } from './plain-text.js';
import { startOf } from './start-of.js';
import { toHtmlWithoutAddresses } from './to-html.js';

/** How a note begins. Slugs, titles and excerpts come from here, and do not cost the rendering of a long text. */
export interface Opening {
  /** The first `OPENING_LENGTH` characters that a reader sees, on one line. */
  text: string;
  /** Whether that is all of the note's text. */
  isWhole?: boolean;
  /** The first heading, or the first line of the first paragraph, if it has only words. */
  firstLine?: { tag: string; text: string };
}

export const OPENING_LENGTH = 600;
/** How much source is parsed at first, and how much if that holds too little text. */
const SOURCE_LENGTHS = [1500, MAX_EFFORT_AT_ONCE];

const FIRST_BLOCK =
  /^(?:\s|<(?:div|section|article|header)\b[^>]*>){0,50}<(?<tag>h[1-6]|p)\b[^>]*>(?<inner>[^]*?)<\/\k<tag>>/i;
const MORE_THAN_WORDS = /<(img|svg|video|audio|iframe)\b|\shref=["']?(?!["']?#)|class="(footnote-ref|math)/i;
const UNSEEN_BLOCK = /<(style|script)\b[^]*?(?:<\/\1>|$)|<!--[^]*?(?:-->|$)/gi;

/** By the hash of what was parsed. A note's opening is needed for its own page, its neighbours' and lists. */
const known = new LRUCache<string, Opening>({ max: 4000 });
/** By the note itself, which saves even the hashing: one page asks several times. */
const latest = new WeakMap<Content, { content: string; opening: Opening }>();

export function openingOf(note: Content): Opening {
  const found = latest.get(note);
  if (found?.content === note.content) return found.opening;
  let opening: Opening = { text: '' };
  for (const length of SOURCE_LENGTHS) {
    const start = startOf(note, length);
    opening = readOpening(start);
    if (start.content !== note.content) opening = { ...opening, isWhole: false };
    if (opening.text.length >= OPENING_LENGTH || note.content.length <= length) break;
  }
  latest.set(note, { content: note.content, opening });
  return opening;
}

export function openingText(note: Content): string {
  return openingOf(note).text;
}

function readOpening(start: Content): Opening {
  const key = `${start.format} ${start.lineBreaks} ${sha256(start.content)}`;
  const cached = known.get(key);
  if (cached) return cached;
  const [html = '', footnotes] = toHtmlWithoutAddresses(start).split('<section class="footnotes">');
  const text = oneLine(textOfHtml(html) ?? start.content).slice(0, OPENING_LENGTH);
  // A copy, since a slice would keep the whole text in memory.
  const opening = structuredClone({
    text,
    isWhole: text.length < OPENING_LENGTH && !footnotes,
    firstLine: firstLineOf(html),
  });
  known.set(key, opening);
  return opening;
}

function firstLineOf(html: string): Opening['firstLine'] {
  const { tag, inner = '' } = FIRST_BLOCK.exec(html.replace(UNSEEN_BLOCK, ''))?.groups ?? {};
  if (!tag) return undefined;
  const isParagraph = /^p$/i.test(tag);
  const [line = ''] = isParagraph ? inner.split(/<br\b/i) : [inner];
  const text = oneLine(textOfHtml(line) ?? '');
  const isWords = text !== '' && text.length < OPENING_LENGTH && !MORE_THAN_WORDS.test(line);
  return isWords ? { tag: tag.toLowerCase(), text } : undefined;
}
