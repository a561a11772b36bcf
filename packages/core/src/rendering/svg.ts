import { cleanInlineAddress } from '#core/pictures';
import { Parser } from 'htmlparser2';
import { escapeHtml } from './escape-html.js';

const MAX_DEPTH = 256;
const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
/** Only what draws. `script` is missing, and so are `animate` and `set`, which can rewrite addresses. */
const DRAWING_ELEMENTS =
  /^(svg|foreignObject|g|defs|symbol|use|switch|title|desc|style|path|rect|circle|ellipse|line|polyline|polygon|text|tspan|textPath|image|marker|pattern|mask|clipPath|linearGradient|radialGradient|stop|filter|fe[A-Z][A-Za-z]+|animateTransform|animateMotion)$/;
/** The HTML that diagram tools write their labels in, inside `foreignObject`. */
const LABEL_ELEMENTS = /^(div|span|p|br|b|i|strong|em)$/;
const PLAIN_ATTRIBUTE = /^(?!on|xmlns)(xlink:href|xml:space|[a-z][a-z0-9-]*)$/i;
const OWN_ADDRESS = /^(#|data:image\/(png|jpeg|gif|webp);)/;

/**
 * An SVG document with nothing in it that can run, wherever it is opened. `undefined` if the text has no drawing.
 * sanitize-html cannot do this: it leaves the text of `style` unescaped, which in XML can hold elements.
 */
export function cleanSvg(source: string): string | undefined {
  let svg = '';
  let isFinished = false;
  /** The open elements. One that is left out, or is inside such a one, has no name here. */
  const open: (string | undefined)[] = [];
  const parser = new Parser(
    {
      onopentag(given, attributes) {
        const isRoot = open.length === 0;
        const name = given === 'a' ? standInForLink(open.at(-1)) : given;
        const isKept = isRoot
          ? name === 'svg' && !isFinished
          : open.at(-1) && (DRAWING_ELEMENTS.test(name) || LABEL_ELEMENTS.test(name));
        open.push(isKept ? name : undefined);
        if (open.length > MAX_DEPTH) parser.pause();
        if (isKept) svg += `<${name}${namespacesOf(name)}${writeAttributes(attributes)}>`;
      },
      ontext(text) {
        if (open.at(-1)) {
          svg += escapeHtml(open.at(-1) === 'style' ? text.replace(/@import[^;]*;?/gi, '') : text);
        }
      },
      onclosetag() {
        const name = open.pop();
        if (name) svg += `</${name}>`;
        isFinished ||= name === 'svg' && open.length === 0;
      },
    },
    { xmlMode: true },
  );
  parser.end(source);
  return isFinished ? svg : undefined;
}

function standInForLink(parent = ''): string {
  if (LABEL_ELEMENTS.test(parent)) return 'span';
  return /^(text|tspan|textPath)$/.test(parent) ? 'tspan' : 'g';
}

function namespacesOf(name: string): string {
  if (name === 'svg') return ` ${NAMESPACES}`;
  return LABEL_ELEMENTS.test(name) ? ' xmlns="http://www.w3.org/1999/xhtml"' : '';
}

function writeAttributes(attributes: Record<string, string>): string {
  return Object.entries(attributes)
    .filter(
      ([name, value]) => PLAIN_ATTRIBUTE.test(name) && (!/href$/i.test(name) || OWN_ADDRESS.test(value)),
    )
    .map(([name, value]) => ` ${name}="${escapeHtml(cleanInlineAddress(value))}"`)
    .join('');
}

/** Replaces each `svg` element in HTML by an `img` that shows it. The sanitiser then cleans the drawing. */
export function withSvgAsPictures(html: string): string {
  const tags = html.matchAll(/<svg[\s>]|<\/svg\s*>/gi);
  let result = '';
  let copiedUpTo = 0;
  let start = 0;
  let depth = 0;
  for (const { 0: tag, index } of tags) {
    if (!tag.startsWith('</')) {
      if (depth === 0) start = index;
      depth++;
    } else if (depth > 0) {
      depth--;
      if (depth > 0) continue;
      result += html.slice(copiedUpTo, start) + pictureOf(html.slice(start, index + tag.length));
      copiedUpTo = index + tag.length;
    }
  }
  return result + html.slice(copiedUpTo);
}

function pictureOf(svg: string): string {
  const startTag = svg.slice(0, svg.indexOf('>'));
  // An icon depends on its site's stylesheet, and would fill the page without it.
  if (/aria-hidden=["']?true|class=["'][^"']*\b(oct)?icon\b/.test(startTag)) return '';
  const title = /<title>([^<"]*)</.exec(svg)?.[1] ?? /aria-label="([^<"]*)"/.exec(startTag)?.[1] ?? '';
  return `<img src="${svgDataUrl(svg.replace(/&\w+;/g, asXml))}" alt="${title}">`;
}

/** XML does not know the names of HTML's entities. */
function asXml(entity: string): string {
  let text = '';
  new Parser({
    ontext(part) {
      text += part;
    },
  }).end(entity);
  return escapeHtml(text);
}

export function svgDataUrl(svg: string): string {
  return `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
}
