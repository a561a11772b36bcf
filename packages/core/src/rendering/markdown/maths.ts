import type { MarkdownIt, StateBlock, StateInline } from 'markdown-it';
import { escapeHtml } from '../escape-html.js';

const MAX_BLOCK_LINES = 200;
const DISPLAY = /\$\$((?:[^$\\]|\\[^]|\$(?!\$)){1,5000})\$\$/y;
/** Pandoc's rule, which leaves prices alone: no space inside either dollar sign, and no digit after the second. */
const INLINE = /\$(?![\s),;:?])((?:[^$\\`]|\\[^]){1,1000})(?<!\s)\$(?!\d)/y;

/**
 * Marks `$…$`, `$$…$$` and code blocks in the language `math` as TeX, which becomes MathML after the sanitiser.
 * The kept plug-ins for it need Node 22.
 */
export function maths(markdown: MarkdownIt): void {
  markdown.inline.ruler.after('escape', 'maths', readInline);
  markdown.block.ruler.before('fence', 'maths', readBlock, { alt: ['paragraph', 'blockquote', 'list'] });
  markdown.core.ruler.after('block', 'maths', ({ tokens }) => {
    for (const token of tokens) {
      if (token.type === 'fence' && token.info.trim() === 'math') token.type = 'maths_block';
    }
  });
  const { rules } = markdown.renderer;
  rules.maths = (tokens, i) => mark('span', 'inline', tokens[i]?.content);
  rules.maths_display = (tokens, i) => mark('span', 'display', tokens[i]?.content);
  rules.maths_block = (tokens, i) => `${mark('div', 'display', tokens[i]?.content)}\n`;
}

function mark(tag: string, mode: string, tex = ''): string {
  return `<${tag} class="math ${mode}">${escapeHtml(tex.trim())}</${tag}>`;
}

function readInline(state: StateInline, isProbe: boolean): boolean {
  const { src, pos } = state;
  if (src[pos] !== '$') return false;
  const isDisplay = src[pos + 1] === '$';
  // As in "$$$" for a dear restaurant.
  if (src.startsWith('$$$', pos) || src.startsWith('$$$', pos - 1)) return false;
  // As in "US$5" or "5$/10$".
  if (!isDisplay && /[\w$]/.test(src[pos - 1] ?? '')) return false;
  const pattern = isDisplay ? DISPLAY : INLINE;
  pattern.lastIndex = pos;
  const tex = pattern.exec(src)?.[1];
  if (!tex?.trim() || pattern.lastIndex > state.posMax) return false;
  if (!isDisplay && isProse(tex, src[pattern.lastIndex])) return false;
  if (!isProbe) state.push(isDisplay ? 'maths_display' : 'maths', '', 0).content = tex;
  state.pos = pattern.lastIndex;
  return true;
}

/** Whether what stands between two dollar signs is more likely variables or prices. */
function isProse(tex: string, characterAfter = ''): boolean {
  const endsInVariable = /[/:,;=+.-]$/.test(tex) && /\w/.test(characterAfter);
  const isPriceAndWords = /^\d[\d.,]*[kKmM]?,? \(?[a-zA-Z]{2}/.test(tex) && !/[\\^_=]/.test(tex);
  return endsInVariable || isPriceAndWords;
}

/** A formula on lines of its own is read first, or a line such as "+ x" would start a list. */
function readBlock(state: StateBlock, firstLine: number, endLine: number, isProbe: boolean): boolean {
  const start = (state.bMarks[firstLine] ?? 0) + (state.tShift[firstLine] ?? 0);
  if (!state.src.startsWith('$$', start)) return false;
  let text = '';
  for (let line = firstLine; line < Math.min(endLine, firstLine + MAX_BLOCK_LINES); line++) {
    // Only a formula that starts with a line of its own may have blank lines.
    if (state.isEmpty(line) && !/^\s*\$\$\s*\n/.test(text)) return false;
    text += state.getLines(line, line + 1, state.blkIndent, true);
    const [, tex, rest] = text.split('$$', 3);
    if (rest === undefined) continue;
    if (!tex?.trim() || rest.trim() || !text.trimEnd().endsWith(`${tex}$$`)) return false;
    if (isProbe) return true;
    state.push('maths_block', '', 0).content = tex;
    state.line = line + 1;
    return true;
  }
  return false;
}
