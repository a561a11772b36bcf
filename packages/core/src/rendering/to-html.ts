import MarkdownIt from 'markdown-it';

export const FORMATS = ['markdown', 'html'] as const;
export type Format = (typeof FORMATS)[number];

/** A note's text, and the language that it is written in. */
export interface Content {
  content: string;
  format: Format;
}

/** The elements that a note may use. */
export const TAGS =
  `a abbr audio b bdi bdo blockquote br caption cite code col colgroup dd del details dfn div dl dt
  em figcaption figure h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre q rp rt ruby s samp small source
  span strong sub summary sup table tbody td tfoot th thead time tr u ul var video wbr`.split(/\s+/);

const markdown = new MarkdownIt({ html: true, linkify: true, breaks: true });
// Otherwise "README.md" and "main.py" become links to Moldova and Paraguay.
markdown.linkify.set({ fuzzyLink: false });

export const escapeHtml: (text: string) => string = markdown.utils.escapeHtml;

// "List<String>" is more likely prose than markup.
markdown.renderer.rules.html_inline = (tokens, i) => {
  const { content } = tokens[i]!;
  const name = /^<\/?([\w-]+)/.exec(content)?.[1]?.toLowerCase();
  // A frame that is never closed would swallow the text after it.
  const isFrame = name === 'iframe' && /<\/iframe/i.test(content + (tokens[i + 1]?.content ?? ''));
  return !name || isFrame || TAGS.includes(name) ? content : escapeHtml(content);
};

/** Not yet sanitised. */
export function toHtml({ content, format }: Content): string {
  return format === 'html' ? content : markdown.render(content);
}
