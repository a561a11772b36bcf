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
const ALLOWED = new Set(ALLOWED_ELEMENTS);

/** Tells the HTML in a Markdown text from prose that only looks like it, such as `List<String>`. */
export function rawHtml(markdown: MarkdownIt): void {
  markdown.block.ruler.before('html_block', 'svg_block', readSvgBlock);
  markdown.core.ruler.push('raw_html', escapeProse);
}

function escapeProse({ src, tokens }: StateCore): void {
  if (!src.includes('<')) return;
  const closed = namesOfEndTags(src);
  for (const token of tokens) {
    if (token.type === 'html_block') {
      token.content = escapeUnknownTags(withSvgAsPictures(token.content), closed);
    }
    if (token.children) escapeInlineProse(token.children, closed);
  }
}

function escapeUnknownTags(html: string, closed: Set<string>): string {
  return html.replace(TAG_START, (start, name: string) =>
    isMarkup(name.toLowerCase(), closed) ? start : escapeHtml(start),
  );
}

function escapeInlineProse(tokens: Token[], closedInNote: Set<string>): void {
  const tags = tokens.filter(({ type }) => type === 'html_inline');
  if (tags.length === 0) return;
  const closedHere = namesOfEndTags(tags.map(({ content }) => content).join(''));
  let isInSvg = false;
  for (const [i, token] of tokens.entries()) {
    const name = token.type === 'html_inline' && /^<\/?([\w-]+)/.exec(token.content)?.[1]?.toLowerCase();
    if (!name) continue;
    if (name === 'svg' && closedHere.has(name)) {
      isInSvg = !token.content.startsWith('</');
      continue;
    }
    // A paragraph that mentions <script> must not vanish because a later one mentions its end tag.
    const closed = UNSEEN_ELEMENTS.includes(name) || name === 'iframe' ? closedHere : closedInNote;
    const isTypeArgument = looksLikeTypeArgument(tokens[i - 1], token, name) && !closedHere.has(name);
    const isBareField = token.content === '<input>';
    if (!isInSvg && (isTypeArgument || isBareField || !isMarkup(name, closed))) token.type = 'text';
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

function namesOfEndTags(html: string): Set<string> {
  return new Set(Array.from(html.matchAll(/<\/(\w+)\s*>/g), ([, name = '']) => name.toLowerCase()));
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
