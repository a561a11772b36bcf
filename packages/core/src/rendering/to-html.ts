import MarkdownIt from 'markdown-it';
import cjkFriendly from 'markdown-it-cjk-friendly';
import { markupOf } from './content-type.js';
import type { Content } from './content.js';
import { callouts } from './markdown/callouts.js';
import { cjkAddresses } from './markdown/cjk-addresses.js';
import { definitionLists } from './markdown/definition-lists.js';
import { footnotes } from './markdown/footnotes.js';
import { marks } from './markdown/marks.js';
import { maths } from './markdown/maths.js';
import { rawHtml } from './markdown/raw-html.js';
import { taskLists } from './markdown/task-lists.js';

const markdown = new MarkdownIt({ html: true, linkify: true })
  .use(cjkFriendly)
  .use(definitionLists)
  .use(footnotes)
  .use(marks)
  .use(callouts)
  .use(cjkAddresses)
  .use(maths)
  .use(rawHtml)
  .use(taskLists);

// Otherwise "README.md" and "main.py" become links to Moldova and Paraguay.
markdown.linkify.set({ fuzzyLink: false });

// markdown-it knows only four kinds of picture. The sanitiser decides on all of them.
const isUsualLink = markdown.validateLink.bind(markdown);
markdown.validateLink = (url) => /^data:image\//i.test(url) || isUsualLink(url);

/** The address at the start of a text, as far as a note would link it. */
export function addressAtStart(text: string): string | undefined {
  return markdown.linkify.matchAtStart(text)?.raw;
}

/** A note's text as HTML that is not yet sanitised. */
export function toHtml(note: Content): string {
  return convert(note, true);
}

/** The same for those who want only the text. One long address, referred to many times, could fill the memory. */
export function toHtmlWithoutAddresses(note: Content): string {
  return convert(note, false);
}

function convert(note: Content, keepsAddresses: boolean): string {
  const { content, format, lineBreaks } = markupOf(note);
  if (format === 'html') return content;
  const env = {};
  const tokens = markdown.parse(content, env);
  if (!keepsAddresses) {
    for (const token of tokens.flatMap(({ children }) => children ?? [])) {
      if (token.type === 'link_open') token.attrs = [['href', '']];
      if (token.type === 'image') token.attrs = [['alt', '']];
    }
  }
  return markdown.renderer.render(tokens, { ...markdown.options, breaks: lineBreaks !== false }, env);
}
