import { textOf, valuesOf } from '#core/properties';
import type { Content } from './content.js';
import { escapeHtml } from './escape-html.js';

/** A note's text as Markdown or HTML. Quill says with `p3k-content-type` if it is neither, as in `code/python`. */
export function markupOf({ content, format, lineBreaks, properties }: Content): Content {
  const type = textOf(valuesOf(properties, 'p3k-content-type')[0])?.toLowerCase();
  if (format === 'html' || !type) return { content, format, lineBreaks };
  if (type === 'text/html') return { content, format: 'html' };
  if (type === 'text/plain') {
    return { content: `<p>${escapeHtml(content).replaceAll('\n', '<br>\n')}</p>`, format: 'html' };
  }
  if (!type.startsWith('code/')) return { content, format, lineBreaks };
  const language = /^code\/([\w#+-]{1,30})$/.exec(type)?.[1] ?? 'text';
  return {
    content: `<pre><code class="language-${language}">${escapeHtml(content)}</code></pre>`,
    format: 'html',
  };
}
