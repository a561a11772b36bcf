import { targetId } from './anchors.js';
import { VOID_ELEMENTS } from './elements.js';
import { escapeHtml } from './escape-html.js';
import type { ParsedContent } from './parse-content.js';
import { elementsIn, hasClass, headingLevel, textIn, type Element, type Node, type Video } from './tree.js';
import { ENGLISH_WORDS, type ContentWords } from './words.js';

/** What a page adds to sanitised content, and a feed does without. */
export interface Embellishments {
  /** The level of the first heading. The others follow it without a gap. */
  topHeading: number;
  /** More attributes for the image at a URL. */
  image(url: string): Record<string, string>;
  /** Safe HTML for a block of code, if the language is known. */
  code(text: string, language: string): string | undefined;
  /** Starts every id, for a page that has other ids beside this note's. */
  idPrefix?: string;
}

const TEXT_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\u00a0': '&nbsp;' };

/** Parsed content as HTML: for a page if there are `extras`, and otherwise for a feed. */
export function writeHtml(content: ParsedContent, extras?: Embellishments): string {
  return new HtmlWriter(content, extras).children(content.root, false);
}

class HtmlWriter {
  readonly #ids: Set<string>;
  /** The levels, as written, of the headings that the current place is under. */
  readonly #outline: number[] = [];

  constructor(
    private readonly content: ParsedContent,
    private readonly extras?: Embellishments,
  ) {
    this.#ids = new Set(elementsIn(content.root).flatMap(({ attributes }) => attributes.id ?? []));
  }

  children(parent: Element, isInLink: boolean): string {
    let html = '';
    for (const child of parent.children) html += this.#node(child, parent, isInLink);
    return html;
  }

  #node(node: Node, parent: Element, isInLink: boolean): string {
    if (typeof node === 'string') {
      return node.replace(/[&<>\u00a0]/g, (found) => TEXT_ENTITIES[found] ?? found);
    }
    const { extras } = this;
    const { words = ENGLISH_WORDS } = this.content;
    const attributes = { ...node.attributes };
    if (attributes.id) attributes.id = (extras?.idPrefix ?? '') + attributes.id;
    if (attributes.href?.startsWith('#')) attributes.href = this.#inPageLink(attributes.href);
    if (!extras) return tag(node.tag, attributes, this.#inner(node, isInLink));

    if (node.video) return player(node.video, textIn(node), words);
    if (node.tag === 'img') {
      return picture(attributes, extras, { isFigure: parent.tag === 'figure', isInLink, words });
    }
    // They scroll sideways, which has to work from the keyboard too.
    if (node.tag === 'pre' || node.tag === 'table' || hasClass(node, 'display')) attributes.tabindex = '0';
    const level = headingLevel(node);
    const name = level ? `h${Math.min(6, extras.topHeading + this.#depthOf(level))}` : node.tag;
    const code = node.tag === 'code' && parent.tag === 'pre' ? highlighted(node, extras) : undefined;
    return tag(name, attributes, code ?? this.#inner(node, isInLink));
  }

  #inner(element: Element, isInLink: boolean): string {
    const html = element.html ?? this.children(element, isInLink || element.tag === 'a');
    // HTML drops one line end after <pre>.
    return element.tag === 'pre' && html.startsWith('\n') ? `\n${html}` : html;
  }

  /** A feed's links lead to the note's own page, since a feed reader's page has other ids. */
  #inPageLink(href: string): string {
    const { base = '' } = this.content;
    const id = targetId(href, this.#ids);
    if (id === undefined) return base + href;
    return this.extras ? `#${this.extras.idPrefix ?? ''}${id}` : `${base}#${id}`;
  }

  /** How many headings stand above one of this level. */
  #depthOf(level: number): number {
    while ((this.#outline.at(-1) ?? 0) >= level) this.#outline.pop();
    this.#outline.push(level);
    return this.#outline.length - 1;
  }
}

function highlighted({ attributes, children }: Element, extras: Embellishments): string | undefined {
  const language = /language-(\S+)/.exec(attributes.class ?? '')?.[1];
  const [text] = children;
  if (!language || typeof text !== 'string' || children.length > 1) return undefined;
  return extras.code(text, language) || undefined;
}

/** A figure, or a picture that is shown as a smaller copy, links to its full size. */
function picture(
  own: Record<string, string>,
  extras: Embellishments,
  { isFigure, isInLink, words }: { isFigure: boolean; isInLink: boolean; words: ContentWords },
): string {
  const { src = '', alt } = own;
  const { width, height, ...more } = extras.image(src);
  const size = width && height && !own.width && !own.height && { width, height };
  const html = tag('img', { ...own, ...more, ...size }, '');
  if (isInLink || !/^https?:/.test(src) || !(isFigure || more.srcset)) return html;
  return tag('a', { class: 'full-size', href: src, ...(!alt && { 'aria-label': words.openPicture }) }, html);
}

/** A link that loads nothing. The page's script puts the service's player in its place when it is clicked. */
function player({ service, pageUrl, playerUrl }: Video, label: string, words: ContentWords): string {
  const title = label === pageUrl ? words.playVideo : label;
  const text = `<b>${escapeHtml(title)}</b> <small>${escapeHtml(words.loadsFrom(service))}</small>`;
  return tag('a', { class: 'video-player', href: pageUrl, 'data-player': playerUrl }, text);
}

function tag(name: string, attributes: Record<string, string>, inner: string): string {
  let start = name;
  for (const [attribute, value] of Object.entries(attributes)) {
    start += ` ${attribute}="${escapeHtml(value)}"`;
  }
  return VOID_ELEMENTS.includes(name) ? `<${start}>` : `<${start}>${inner}</${name}>`;
}
