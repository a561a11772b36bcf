import type { MarkdownIt, StateCore, StateInline, Token } from 'markdown-it';
import plugIn from 'markdown-it-footnote';

const DEFINITION = /^ {0,3}\[\^([^[\]\n]{1,100})\]:/gm;
const LABEL = /\[\^([^[\]\n]{1,100})\]/g;
/** iA Writer's footnote without a label: `[^Some words.]`. */
const INLINE = /\[\^(\p{L}[^[\]\n ]* [^[\]\n]{2,1000})\](?![(:[])/uy;

/** What the plug-in keeps of the footnotes while it parses. */
interface FootnoteEnv {
  footnotes?: { list?: { content?: string; tokens?: Token[] }[] };
}

/** markdown-it-footnote, and the ways to write a footnote that it does not know. */
export function footnotes(markdown: MarkdownIt): void {
  markdown.use(plugIn);
  markdown.core.ruler.after('normalize', 'footnote_labels', normalizeLabels);
  markdown.inline.ruler.after('footnote_ref', 'footnote_words', readInline);
  // The plug-in would number a second reference to a footnote "[1:1]".
  markdown.renderer.rules.footnote_caption = (tokens, i) => {
    const { id } = tokens[i]?.meta as { id: number };
    return `[${id + 1}]`;
  };
}

/** The plug-in takes no spaces in a label, and minds its case. */
function normalizeLabels(state: StateCore): void {
  const plain = (label: string): string => label.trim().toLowerCase().replace(/\s+/g, '-');
  const spellings = new Map(
    Array.from(state.src.matchAll(DEFINITION), ([, label = '']) => [plain(label), label]),
  );
  if (spellings.size === 0) return;
  state.src = state.src.replace(LABEL, (whole, label: string) => {
    const defined = spellings.get(plain(label));
    return defined === undefined ? whole : `[^${defined.trim().replace(/\s+/g, '-')}]`;
  });
}

function readInline(state: StateInline, isProbe: boolean): boolean {
  INLINE.lastIndex = state.pos;
  const content = INLINE.exec(state.src)?.[1];
  const end = INLINE.lastIndex;
  if (!content || end > state.posMax) return false;
  if (!isProbe) {
    const env = state.env as FootnoteEnv;
    const tokens: Token[] = [];
    state.md.inline.parse(content, state.md, state.env, tokens);
    env.footnotes ??= {};
    env.footnotes.list ??= [];
    state.push('footnote_ref', '', 0).meta = { id: env.footnotes.list.length };
    env.footnotes.list.push({ content, tokens });
  }
  state.pos = end;
  return true;
}
