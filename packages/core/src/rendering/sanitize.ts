import { unescape } from 'node:querystring';
import { cleanInlineAddress } from '#core/pictures';
import sanitizeHtml, { type Attributes, type IOptions, type Tag } from 'sanitize-html';
import {
  ALLOWED_ELEMENTS,
  MATHML_ATTRIBUTES,
  MATHML_ELEMENTS,
  STAND_INS,
  UNSEEN_ELEMENTS,
  isHidden,
} from './elements.js';
import { cleanSvg, svgDataUrl, withSvgAsPictures } from './svg.js';

const URL_ATTRIBUTES = ['href', 'src', 'poster', 'cite'];
const ALIGNMENTS = ['align-center', 'align-right'];
const MATHS = ['math', 'inline', 'display'];

const POLICY: IOptions = {
  allowedTags: [...ALLOWED_ELEMENTS, ...MATHML_ELEMENTS],
  nonTextTags: UNSEEN_ELEMENTS,
  allowedAttributes: {
    '*': ['id', 'lang', 'dir', 'title', 'hidden'],
    ...Object.fromEntries(MATHML_ELEMENTS.map((name) => [name, MATHML_ATTRIBUTES])),
    a: ['href'],
    img: ['src', 'alt', 'width', 'height'],
    video: ['src', 'poster', 'controls', 'loop', 'muted', 'width', 'height'],
    audio: ['src', 'controls'],
    source: ['src', 'type'],
    track: ['src', 'kind', 'srclang', 'label', 'default'],
    blockquote: ['cite'],
    details: ['open'],
    input: ['type', 'checked', 'disabled'],
    ol: ['start', 'reversed'],
    td: ['colspan', 'rowspan'],
    th: ['colspan', 'rowspan', 'scope'],
    time: ['datetime'],
  },
  // No other classes: microformats inside the content would change what parsers make of the page.
  allowedClasses: {
    a: ['embed', 'footnote-backref'],
    blockquote: ['callout', 'callout-*'],
    code: ['language-*'],
    div: [...ALIGNMENTS, ...MATHS, 'footnotes'],
    li: ['task'],
    p: [...ALIGNMENTS, 'callout-title'],
    span: MATHS,
    sup: ['footnote-ref'],
    td: ALIGNMENTS,
    th: ALIGNMENTS,
  },
  allowedSchemes: ['http', 'https', 'mailto', 'tel'],
  allowedSchemesByTag: { img: ['http', 'https', 'data'] },
  allowedSchemesAppliedToAttributes: URL_ATTRIBUTES,
  parseStyleAttributes: false,
};

/** HTML with only the elements and attributes that a note may use. With `base`, its addresses are absolute. */
export function sanitize(html: string, base?: string): string {
  return sanitizeHtml(withSvgAsPictures(html), {
    ...POLICY,
    transformTags: {
      iframe: (_, { src = '', title }) => ({
        tagName: 'a',
        attribs: { href: src, class: 'embed' },
        text: title || src,
      }),
      '*': (name, attributes) => adjust(name, attributes, base),
    },
  });
}

function adjust(name: string, attributes: Attributes, base?: string): Tag {
  if (name === 'input') return checkboxOf(attributes);
  for (const attribute of URL_ATTRIBUTES) {
    const given = attributes[attribute];
    const isInPage = attribute === 'href' && given?.startsWith('#');
    const url = given === undefined || isInPage ? null : URL.parse(given, base);
    if (url) attributes[attribute] = url.href;
  }
  // The content security policy forbids inline styles.
  const styledAlignment = /text-align: ?(\w+)/.exec(attributes.style ?? '')?.[1];
  const alignment = name === 'center' ? 'center' : (styledAlignment ?? attributes.align);
  if (alignment) attributes.class = `${attributes.class ?? ''} align-${alignment.toLowerCase()}`.trim();
  if (name === 'a' && attributes.name) attributes.id ??= attributes.name;
  // It needs a value, or the sanitiser would drop it.
  if (isHidden(attributes)) attributes.hidden = 'hidden';
  if (name === 'th') attributes.scope ??= 'col';
  if (name === 'img') {
    attributes.src = pictureAddress(attributes.src ?? '');
    attributes.alt ??= '';
  }
  return { tagName: STAND_INS.get(name) ?? name, attribs: attributes };
}

/** The box of a task is the only form field that a note may have. */
function checkboxOf({ type, checked }: Attributes): Tag {
  if (type !== 'checkbox') return { tagName: 'form', attribs: {} };
  return { tagName: 'input', attribs: { type, disabled: '', ...(checked !== undefined && { checked: '' }) } };
}

/** Lets a `data:` address through only if it holds a picture. The sanitiser drops an empty address. */
function pictureAddress(src: string): string {
  // Browsers overlook spaces and control characters in a scheme.
  if (!/^data:/i.test(src.replace(/[\s\p{Cc}]/gu, ''))) return src;
  if (/^data:image\/(png|jpe?g|gif|webp|avif|bmp)[;,]/i.test(src)) return cleanInlineAddress(src);
  const [, parameters, data] = /^data:image\/svg\+xml([^,]*),(.*)$/is.exec(src) ?? [];
  if (data === undefined) return '';
  const text = unescape(data);
  const svg = cleanSvg(parameters?.endsWith(';base64') ? Buffer.from(text, 'base64').toString() : text);
  return svg ? svgDataUrl(svg) : '';
}
