// What template tags become: pictures, code, quotations and links to what was embedded.
import { escapeHtml } from '#core/rendering';
import type { Conversion } from './conversion.js';

type Target = Pick<Conversion, 'isHtml'>;

/** Two of Unicode's noncharacters. They mark a block, and a piece of code, while a text is being converted. */
const BLOCK = '\ufdd0';
export const MASK = '\ufdd1';
const MAX_INDENT = 16;

export function withoutMarkers(text: string): string {
  return text.replaceAll(BLOCK, '').replaceAll(MASK, '');
}

export function isPicture(address: string): boolean {
  return /\.(jpe?g|png|gif|webp|avif|svg|heic|bmp)([?#]\S*)?$/i.test(address.slice(-500));
}

/** Marks a text that needs lines of its own. `layOut` gives it them, when it is known what stands around it. */
export function block(text: string): string {
  return BLOCK + JSON.stringify(layOut(text)) + BLOCK;
}

/** Puts blank lines around each marked block, and indents it as its tag was, so that it stays in its list. */
export function layOut(text: string): string {
  if (!text.includes(BLOCK)) return text;
  const lines = text.split('\n');
  const laidOut = lines.map((line, i) => {
    if (!line.includes(BLOCK)) return line;
    const parts = line.split(BLOCK).map((part, n) => (n % 2 ? (JSON.parse(part) as string) : part));
    const [start = ''] = parts;
    if (/^\s*\||\[$/.test(start)) return parts.join('');
    const lead = /^[ \t>]{0,100}(?:(?:[-*+]|\d{1,9}\.) )?/.exec(start)?.[0] ?? '';
    const before = lines[i - 1] ?? '';
    const isInHtml = /^\s*</.test(line) || /^\s*</.test(before);
    const indent = isInHtml ? '' : lead.replace(/[^\t>]/g, ' ').slice(0, MAX_INDENT);
    const blank = indent.trimEnd();
    const pieces = [start.slice(lead.length), ...parts.slice(1)].map((part) => part.trim()).filter(Boolean);
    const body = (isInHtml ? '' : lead) + pieces.join('\n\n').replaceAll('\n', `\n${indent}`);
    // Text beside the block stays in the paragraph that it shares with the lines around it.
    const needsGapBefore = before.trim() && !start.slice(lead.length).trim();
    const needsGapAfter = lines[i + 1]?.trim() && !parts.at(-1)?.trim();
    return [...(needsGapBefore ? [blank] : []), body, ...(needsGapAfter ? [blank] : [])].join('\n');
  });
  return laidOut.join('\n');
}

/** The text without its blank first and last lines, and without the indent that all of its lines have. */
export function dedent(text: string): string {
  const lines = text.trimEnd().split('\n');
  const filled = lines.filter((line) => line.trim());
  const indent = filled.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return lines
    .slice(lines.indexOf(filled[0] ?? ''))
    .map((line) => line.slice(indent))
    .join('\n');
}

export function codeBlock(code: string, language: string | undefined, { isHtml }: Target): string {
  const text = dedent(layOut(code));
  const name = /^[\w+#-]*/.exec(language ?? '')?.[0];
  if (isHtml) return `<pre><code class="language-${name}">${escapeHtml(text)}</code></pre>`;
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return block(`${fence}${name}\n${text}\n${fence}`);
}

export interface Picture {
  src: string;
  alt?: string;
  /** In Markdown. */
  caption?: string;
  link?: string;
}

export function picture({ src, alt = '', caption, link }: Picture, { isHtml }: Target): string {
  const image = isHtml
    ? `<img src="${escapeHtml(src)}" alt="${escapeHtml(alt)}">`
    : `!${linkTo(src, alt, { isHtml })}`;
  const inMarkdown = link ? `[${image}](${destination(link)})` : image;
  const linked = isHtml && link ? `<a href="${escapeHtml(link)}">${image}</a>` : inMarkdown;
  return block(
    caption ? `<figure>\n\n${linked}\n\n<figcaption>\n\n${caption}\n\n</figcaption>\n</figure>` : linked,
  );
}

export function linkTo(address: string, label: string, { isHtml }: Target): string {
  if (isHtml) return `<a href="${escapeHtml(address)}">${escapeHtml(label)}</a>`;
  return `[${label.replace(/\s+/g, ' ').replace(/[[\]\\]/g, '\\$&')}](${destination(address)})`;
}

/** An address on a line of its own, which becomes a player if it is a video's. */
export function embed(address: string, target: Target): string {
  const url = address.replace(/^\/\//, 'https://').replace(/[\s<>]/g, encodeURIComponent);
  return block(target.isHtml ? `<p>${linkTo(url, url, target)}</p>` : `<${url}>`);
}

export function player(kind: 'video' | 'audio', src: string): string {
  return block(`<${kind} controls src="${escapeHtml(src)}"></${kind}>`);
}

/** A quotation, or with a `kind` such as `note` a callout. */
export function quotation(text: string, { isHtml }: Target, kind?: string, title = ''): string {
  if (isHtml) return `<blockquote>${layOut(text)}</blockquote>`;
  const head = kind ? `[!${kind}] ${title}`.trim().concat('\n') : '';
  return block((head + dedent(layOut(text))).replace(/^/gm, '> '));
}

function destination(address: string): string {
  return /[\s()]/.test(address) ? `<${address.replace(/[<>\n]/g, encodeURIComponent)}>` : address;
}
