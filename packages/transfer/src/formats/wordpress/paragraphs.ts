const BLOCK_NAMES = `address article aside blockquote caption col colgroup dd details div dl dt fieldset figcaption figure
  footer form h[1-6] header hgroup hr legend li menu nav ol p pre section summary table tbody td tfoot th thead tr ul`;
const BLOCK_TAG = new RegExp(`(</?(?:${BLOCK_NAMES.split(/\s+/).join('|')})(?:[\\s/][^<>]*)?>)`, 'i');
/** The elements in which a line's end is no break, and comments, and the inside of any tag. */
const VERBATIM =
  /<(pre|script|style|svg|math|textarea|select|object|audio|video|iframe)\b[^]*?(?:<\/\1>|$)|<!--[^]*?(?:-->|$)|<[a-z][^<>]*>/gi;
/** Stands for a line's end that must stay. XML cannot hold this character. */
const KEPT_LINE_END = '\0';

/**
 * Makes paragraphs at blank lines and breaks at other line ends, as WordPress's `wpautop` does when it shows a post of
 * the classic editor. Among blocks, only text that stands outside every element becomes paragraphs.
 */
export function withParagraphs(html: string, { hasBlocks = false } = {}): string {
  const text = html.replace(/\r\n?/g, '\n').replace(VERBATIM, (part) => part.replaceAll('\n', KEPT_LINE_END));
  const open: string[] = [];
  const parts = text.split(BLOCK_TAG).map((part, i) => {
    const isTag = i % 2 === 1;
    if (isTag) follow(part, open);
    if (isTag || open.includes('pre') || (hasBlocks && open.length > 0)) return part;
    return paragraphsIn(part, open.at(-1), hasBlocks ? '\n' : '<br>\n');
  });
  return parts.join('').replaceAll(KEPT_LINE_END, '\n');
}

/** Keeps the list of the blocks that are open. */
function follow(tag: string, open: string[]): void {
  const name = /\w+/.exec(tag)?.[0].toLowerCase() ?? '';
  if (tag.startsWith('</')) {
    if (open.includes(name)) open.length = open.lastIndexOf(name);
    return;
  }
  if (open.at(-1) === 'p') open.pop();
  if (name !== 'hr' && name !== 'col') open.push(name);
}

/** For the text between two tags of blocks. */
function paragraphsIn(text: string, parent: string | undefined, lineEnd: string): string {
  if (!text.trim()) return text && '\n';
  const paragraphs = text
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim())
    .map((paragraph) => withBreaks(paragraph.trim(), lineEnd));
  if (parent === 'p') return paragraphs.join('</p>\n<p>');
  const isWrapped = !parent || parent === 'blockquote' || (paragraphs.length > 1 && !/^h\d$/.test(parent));
  if (!isWrapped) return paragraphs.join(lineEnd);
  return paragraphs
    .map((paragraph) => (showsNothing(paragraph) ? paragraph : `<p>${paragraph}</p>`))
    .join('\n\n');
}

function withBreaks(paragraph: string, lineEnd: string): string {
  const lines = paragraph.split('\n').map((line) => line.trim());
  const hasOwnEnd = (line: string): boolean => /<br\s*\/?>$/i.test(line) || showsNothing(line);
  return lines
    .map((line, i) => (i === lines.length - 1 ? line : line + (hasOwnEnd(line) ? '\n' : lineEnd)))
    .join('');
}

/** True of a comment, and of a link's tag that stands around a block. */
function showsNothing(html: string): boolean {
  return html.replace(/<!--[^>]*-->|<\/?(a|span)\b[^<>]*>/gi, '').trim() === '';
}
