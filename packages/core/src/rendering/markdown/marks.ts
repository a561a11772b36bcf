import type { MarkdownIt, StateInline } from 'markdown-it';
import plugIn from 'markdown-it-mark';

/** markdown-it-mark, except for a comparison such as `a==1`. */
export function marks(markdown: MarkdownIt): void {
  markdown.use(plugIn);
  markdown.inline.ruler.before('mark', 'comparison', readComparison);
}

function readComparison(state: StateInline, isProbe: boolean): boolean {
  const { src, pos } = state;
  if (src[pos] !== '=' || !/^\w==\w$/.test(src.slice(pos - 1, pos + 3))) return false;
  if (!isProbe) state.pending += '==';
  state.pos += 2;
  return true;
}
