import { createRequire } from 'node:module';
import type { HLJSApi } from 'highlight.js';

// Some grammars take quadratic time.
const MAX_LENGTH = 10_000;

export function highlightCode(text: string, language: string): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  // Views cannot wait for an import, and most sites never need these megabytes.
  const highlighter = createRequire(import.meta.url)('highlight.js/lib/common') as HLJSApi;
  return (
    highlighter.getLanguage(language) && highlighter.highlight(text, { language, ignoreIllegals: true }).value
  );
}
