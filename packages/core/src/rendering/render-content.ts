import { parseFragment, serialize } from 'parse5';
import sanitizeHtml, { type Attributes, type IOptions, type Tag } from 'sanitize-html';
import { embellish, type Embellishments } from './embellish.js';
import { textOfHtml } from './plain-text.js';
import { escapeHtml, TAGS, toHtml, type Content } from './to-html.js';

const URL_ATTRIBUTES = ['href', 'src', 'poster', 'cite'];

const POLICY: IOptions = {
  allowedTags: TAGS,
  allowedAttributes: {
    '*': ['lang', 'dir', 'title'],
    a: ['href'],
    img: ['src', 'alt', 'width', 'height'],
    video: ['src', 'poster', 'controls', 'loop', 'muted', 'width', 'height'],
    audio: ['src', 'controls'],
    source: ['src', 'type'],
    blockquote: ['cite'],
    details: ['open'],
    ol: ['start', 'reversed'],
    td: ['colspan', 'rowspan'],
    th: ['colspan', 'rowspan', 'scope'],
    time: ['datetime'],
  },
  // No other classes: microformats inside the content would change what parsers make of the page.
  allowedClasses: { code: ['language-*'], td: ['align-*'], th: ['align-*'] },
  allowedSchemes: ['http', 'https', 'mailto', 'tel'],
  allowedSchemesAppliedToAttributes: URL_ATTRIBUTES,
  parseStyleAttributes: false,
};

/** A note's content as HTML that is safe in a page or a feed. With `base`, its URLs are absolute. */
export function renderContent(note: Content, base?: string, extras?: Embellishments): string {
  const html = toHtml(note);
  if (textOfHtml(html) === undefined) return `<pre>${escapeHtml(note.content)}</pre>`;
  const clean = sanitizeHtml(html, {
    ...POLICY,
    disallowedTagsMode: note.format === 'markdown' ? 'escape' : 'discard',
    transformTags: {
      iframe: (_, { src = '', title }) => ({ tagName: 'a', attribs: { href: src }, text: title || src }),
      '*': (tagName, attribs) => adjust(tagName, attribs, base),
    },
  });
  // The sanitiser closes tags by simpler rules than browsers do, and a stray </div> would break the page.
  const tree = parseFragment(clean);
  if (extras) embellish(tree, extras);
  return serialize(tree);
}

function adjust(tagName: string, attribs: Attributes, base?: string): Tag {
  for (const name of URL_ATTRIBUTES) {
    const url = attribs[name] === undefined ? null : URL.parse(attribs[name], base);
    if (url) attribs[name] = url.href;
  }
  // Markdown aligns table cells with inline styles, which the content security policy forbids.
  const alignment = /^text-align:(center|right)$/.exec(attribs.style ?? '')?.[1];
  if (alignment) attribs.class = `align-${alignment}`;
  if (tagName === 'img') attribs.alt ??= '';
  if (tagName === 'th') attribs.scope ??= 'col';
  return { tagName, attribs };
}
