import type { MarkdownIt, StateBlock, StateCore, Token } from 'markdown-it';
import {
  ALLOWED_ELEMENTS,
  MATHML_ELEMENTS,
  STAND_INS,
  UNSEEN_ELEMENTS,
  UNWRAPPED_ELEMENTS,
  VOID_ELEMENTS,
} from '../elements.js';
import { escapeHtml } from '../escape-html.js';
import { withSvgAsPictures } from '../svg.js';

const TAG_START = /<\/?([a-z][\w:-]*)/gi;
/** These count as markup only if the note closes them. Left open, most would swallow the text after them. */
const NEED_END_TAG = new Set([...STAND_INS.keys(), ...UNWRAPPED_ELEMENTS, ...UNSEEN_ELEMENTS, 'iframe']);
/** What these hold is not shown. */
const HIDING = new Set([...UNSEEN_ELEMENTS, 'iframe']);
const ALLOWED = new Set(ALLOWED_ELEMENTS);

/** Tells the HTML in a Markdown text from prose that only looks like it, such as `List<String>`. */
export function rawHtml(markdown: MarkdownIt): void {
  markdown.block.ruler.before('html_block', 'svg_block', readSvgBlock);
  markdown.core.ruler.push('raw_html', escapeProse);
}

function escapeProse({ src, tokens }: StateCore): void {
  if (!src.includes('<')) return;
  const closed = new Set(lastEndTags(src).keys());
  for (const token of tokens) {
    if (token.type === 'html_block') {
      token.content = escapeUnknownTags(withSvgAsPictures(token.content), closed);
    }
    if (token.children) escapeInlineProse(token.children, closed);
  }
}

function escapeUnknownTags(html: string, closed: Set<string>): string {
  const lastEnds = lastEndTags(html);
  return html.replace(TAG_START, (start, spelling: string, offset: number) => {
    const name = spelling.toLowerCase();
    return isMarkup(name, closed) && !isLeftOpen(name, offset, lastEnds) ? start : escapeHtml(start);
  });
}

function escapeInlineProse(tokens: Token[], closedInNote: Set<string>): void {
  const tags = tokens.filter(({ type }) => type === 'html_inline');
  if (tags.length === 0) return;
  const lastEnds = lastEndTags(tags.map(({ content }) => content).join(''));
  const closedHere = new Set(lastEnds.keys());
  let isInSvg = false;
  let nextOffset = 0;
  for (const [i, token] of tokens.entries()) {
    if (token.type !== 'html_inline') continue;
    const offset = nextOffset;
    nextOffset += token.content.length;
    const name = /^<\/?([\w-]+)/.exec(token.content)?.[1]?.toLowerCase();
    if (!name) continue;
    if (name === 'svg' && closedHere.has(name)) {
      isInSvg = !token.content.startsWith('</');
      continue;
    }
    // A paragraph that mentions <script> must not vanish because a later one mentions its end tag.
    const closed = HIDING.has(name) ? closedHere : closedInNote;
    const isTypeArgument = looksLikeTypeArgument(tokens[i - 1], token, name) && !closedHere.has(name);
    const isBareField = token.content === '<input>';
    const isProse = isTypeArgument || isBareField || isLeftOpen(name, offset, lastEnds);
    if (!isInSvg && (isProse || !isMarkup(name, closed))) token.type = 'text';
  }
}

/** As in `List<Table>` or `Option<S>`. */
function looksLikeTypeArgument(before: Token | undefined, tag: Token, name: string): boolean {
  const followsWord = before?.type === 'text' && /\w/.test(before.content.slice(-1));
  if (!followsWord) return false;
  return VOID_ELEMENTS.includes(name)
    ? /^<(Input|Source|Col)>$/.test(tag.content)
    : /^<([A-Z]\w*|[a-z])>$/.test(tag.content);
}

function isMarkup(name: string, closed: Set<string>): boolean {
  if (MATHML_ELEMENTS.includes(name)) return closed.has('math');
  return ALLOWED.has(name) || (NEED_END_TAG.has(name) && closed.has(name));
}

/** As the second one in `<script>a</script> b <script> c`, which would hide the rest. */
function isLeftOpen(name: string, offset: number, lastEnds: Map<string, number>): boolean {
  return HIDING.has(name) && offset > (lastEnds.get(name) ?? Infinity);
}

/** Where the last end tag of each name stands. */
function lastEndTags(html: string): Map<string, number> {
  const offsets = new Map<string, number>();
  for (const { 1: name = '', index } of html.matchAll(/<\/(\w+)\s*>/g)) {
    offsets.set(name.toLowerCase(), index);
  }
  return offsets;
}

/** Reads a drawing as one block. Markdown would end it at a blank line, and take what is indented for code. */
function readSvgBlock(state: StateBlock, firstLine: number, endLine: number): boolean {
  const start = (state.bMarks[firstLine] ?? 0) + (state.tShift[firstLine] ?? 0);
  if (!/^<svg\s/i.test(state.src.slice(start, start + 5))) return false;
  for (let line = firstLine; line < endLine; line++) {
    const text = state.getLines(line, line + 1, 0, false);
    if (line > firstLine && /^\s*<svg\s/i.test(text)) return false;
    if (!/<\/svg>/i.test(text)) continue;
    if (!/<\/svg>\s*$/i.test(text)) return false;
    state.push('html_block', '', 0).content = state.getLines(firstLine, line + 1, state.blkIndent, true);
    state.line = line + 1;
    return true;
  }
  return false;
}
