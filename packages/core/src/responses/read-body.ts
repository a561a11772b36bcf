import { httpUrl } from '#core/properties';
import { excerpt } from '#core/rendering';
import { Parser } from 'htmlparser2';
import type { Paragraph, Span } from './response.js';
import { MAX_TEXT_LENGTH, tidy, unlessTooLong, withoutControls } from './stranger-text.js';

const BLOCK = /^(p|div|li|d[dt]|h[1-6]|tr|pre|blockquote|figure|figcaption|section)$/;
const UNSEEN = /^(script|style|template|svg|video|audio)$/;
const LAYOUT = /<(p|br|div|li|blockquote)[\s/>]/i;
const EMOJI = /^(:[\w+-]+:|(\p{Extended_Pictographic}|\p{RI}|[#*\d]\ufe0f?\u20e3)\P{L}{0,12})$/u;
const STRUCK_OUT = /^(del|s|strike)$/;
const KINDS = new Map<string, 'photo' | 'video' | 'audio'>([
  ['img', 'photo'],
  ['video', 'video'],
  ['audio', 'audio'],
]);
const MAX_LINKS = 20;

/** The start of a stranger's HTML, as paragraphs of text and links. `base` is the page's address. */
export function paragraphsOf(html: string, base: string): Paragraph[] {
  const body = new BodyBuilder();
  // Text without any layout of its own is meant to keep its lines.
  const keepsLines = !LAYOUT.test(html);
  const open: { name: string; url?: string; hasFile?: boolean }[] = [];
  const isWithin = (pattern: RegExp): boolean => open.some(({ name }) => pattern.test(name));
  const urlOf = (reference?: string): string | undefined => unlessTooLong(httpUrl(reference, base));
  const add = (span: Span): void => {
    if (!isWithin(UNSEEN)) body.add(span, isWithin(/^blockquote$/));
    if (body.isFull) parser.pause();
  };
  const parser = new Parser({
    onopentag(name, { href, src, alt = '', class: className = '' }) {
      const kind = KINDS.get(name);
      const url = urlOf(src);
      if (name === 'img' && (EMOJI.test(alt) || /emoji|smiley/i.test(className))) add(alt);
      else if (kind && url) add({ kind, url, text: tidy(alt, 200) ?? '' });
      const player = open.at(-1);
      if (name === 'source' && url && player && !player.hasFile && KINDS.has(player.name)) {
        body.add({ kind: KINDS.get(player.name), url, text: '' }, false);
        player.hasFile = true;
      }
      if (STRUCK_OUT.test(name)) add('~~');
      if (name === 'br') add('\n');
      if (name === 'q') add('“');
      if (BLOCK.test(name)) body.endParagraph();
      if (name === 'li') add('• ');
      open.push({ name, url: name === 'a' ? urlOf(href) : undefined, hasFile: Boolean(url) });
    },
    onclosetag(name) {
      open.pop();
      if (name === 'q') add('”');
      if (STRUCK_OUT.test(name)) add('~~');
      if (name === 'td' || name === 'th') add(' ');
      if (BLOCK.test(name)) body.endParagraph();
    },
    ontext(source) {
      const text = withoutControls(
        source.replace(keepsLines || isWithin(/^pre$/) ? /[^\S\n]+/g : /\s+/g, ' '),
      );
      const url = open.findLast((element) => element.url)?.url;
      add(url ? { text, url } : text);
    },
  });
  parser.end(html);
  return body.finish();
}

export function textOfParagraphs(paragraphs: Paragraph[]): string {
  const textOf = (span: Span): string => (typeof span === 'string' ? span : span.text);
  return paragraphs
    .map(({ spans }) => spans.map(textOf).join(''))
    .join('\n\n')
    .trim();
}

export function isMoreThanText({ isQuote, spans }: Paragraph): boolean {
  return isQuote === true || spans.some((span) => typeof span === 'object');
}

/** Gathers spans into paragraphs, up to the limits. */
class BodyBuilder {
  readonly #paragraphs: Paragraph[] = [];
  #current?: Paragraph;
  #room = MAX_TEXT_LENGTH;
  #linksLeft = MAX_LINKS;

  get isFull(): boolean {
    return this.#room <= 0;
  }

  add(span: Span, isQuote: boolean): void {
    const { text: whole, ...link } = typeof span === 'string' ? { text: span } : span;
    const isFile = 'kind' in link;
    if (this.isFull || (!this.#current && !isFile && whole.trim() === '')) return;
    const text = excerpt(whole, this.#room);
    this.#room -= Math.max(1, whole.length);
    this.#current ??= this.#startParagraph(isQuote);
    const { spans } = this.#current;
    const last = spans.at(-1);
    if (!('url' in link) || this.#linksLeft === 0) {
      if (typeof last === 'string') spans[spans.length - 1] = last + text;
      else spans.push(text);
    } else if (typeof last === 'object' && last.url === link.url && !last.kind && !isFile) {
      last.text += text;
    } else if (isFile || text.trim()) {
      spans.push({ text, ...link });
      this.#linksLeft--;
    }
  }

  endParagraph(): void {
    // The mark of a list's item belongs with the paragraph in that item.
    const [first, second] = this.#current?.spans ?? [];
    if (first !== '• ' || second) this.#current = undefined;
  }

  finish(): Paragraph[] {
    for (const { spans } of this.#paragraphs) {
      for (const [i, span] of spans.entries()) {
        if (typeof span !== 'string') continue;
        let text = span
          .replace(/ +/g, ' ')
          .replace(/ ?\n ?/g, '\n')
          .replace(/\n{3,}/g, '\n\n');
        if (i === 0) text = text.trimStart();
        spans[i] = i === spans.length - 1 ? text.trimEnd() : text;
      }
    }
    return this.#paragraphs;
  }

  #startParagraph(isQuote: boolean): Paragraph {
    const paragraph = isQuote ? { spans: [], isQuote } : { spans: [] };
    this.#paragraphs.push(paragraph);
    return paragraph;
  }
}
