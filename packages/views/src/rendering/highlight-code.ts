import highlighter from 'highlight.js/lib/common';

// Some grammars take quadratic time.
const MAX_LENGTH = 10_000;

export function highlightCode(text: string, language: string): string | undefined {
  if (text.length > MAX_LENGTH || !highlighter.getLanguage(language)) return undefined;
  return highlighter.highlight(text, { language, ignoreIllegals: true }).value;
}
