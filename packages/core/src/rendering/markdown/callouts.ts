import type { MarkdownIt, StateCore, Token } from 'markdown-it';

/** The first line of a callout. Obsidian adds a sign for folding, and a title, to GitHub's form. */
const MARKER = /^\[!(?<kind>[\p{L}\p{N}-]{1,30})\][+-]?(?:[ \t]+(?<title>[^\n]*))?(?:\n|$)/u;

/**
 * Turns a quotation that starts with `[!NOTE]` into a callout. It stays a `blockquote`, which reads well in feeds.
 * markdown-it-github-alerts would end a callout at a quotation inside it, and show its title as raw HTML.
 */
export function callouts(markdown: MarkdownIt): void {
  markdown.core.ruler.after('block', 'callouts', (state) => {
    state.tokens = state.tokens.flatMap((token, i, tokens) => {
      const paragraph = tokens.slice(i + 1, token.type === 'blockquote_open' ? i + 4 : i);
      return paragraph[0]?.type === 'paragraph_open' ? openCallout(state, token, paragraph) : token;
    });
  });
}

/** `paragraph` is the three tokens of the quotation's first paragraph. */
function openCallout(state: StateCore, quotation: Token, paragraph: Token[]): Token[] {
  const [, text] = paragraph;
  const marker = MARKER.exec(text?.content ?? '');
  if (!text || !marker) return [quotation];
  const { kind = '', title = '' } = marker.groups ?? {};
  quotation.attrSet('class', `callout callout-${kind.toLowerCase()}`);
  text.content = text.content.slice(marker[0].length);
  for (const token of paragraph) token.hidden = text.content === '';

  const start = new state.Token('callout_title_open', 'p', 1);
  start.attrSet('class', 'callout-title');
  const words = new state.Token('inline', '', 0);
  words.content = title.trim() || kind.charAt(0).toUpperCase() + kind.slice(1).toLowerCase();
  words.children = [];
  const end = new state.Token('callout_title_close', 'p', -1);
  end.block = true;
  return [quotation, start, words, end];
}
