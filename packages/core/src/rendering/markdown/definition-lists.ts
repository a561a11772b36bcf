import type { MarkdownIt, StateBlock } from 'markdown-it';
import plugIn from 'markdown-it-deflist';

/** markdown-it-deflist, with `:` as its only marker. A line that starts with `~` more often means "about". */
export function definitionLists(markdown: MarkdownIt): void {
  const { ruler } = markdown.block;
  const others = ruler.getRules('');
  markdown.use(plugIn);
  const readList = ruler.getRules('').find((rule) => !others.includes(rule));
  ruler.at(
    'deflist',
    (state, line, ...rest) => !isNearTilde(state, line) && Boolean(readList?.(state, line, ...rest)),
    { alt: ['paragraph', 'reference', 'blockquote'] },
  );
}

/** The marker is on this line, on the next, or on the one after a blank line. */
function isNearTilde({ src, bMarks, tShift }: StateBlock, firstLine: number): boolean {
  return [firstLine, firstLine + 1, firstLine + 2].some((line) =>
    src.startsWith('~ ', (bMarks[line] ?? src.length) + (tShift[line] ?? 0)),
  );
}
