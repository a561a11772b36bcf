import MarkdownIt from 'markdown-it';
import type { Note } from '../notes/note.js';

export type Content = Pick<Note, 'content' | 'format'>;

const markdown = new MarkdownIt({ html: true, linkify: true, breaks: true });
// Otherwise "README.md" and "main.py" become links to Moldova and Paraguay.
markdown.linkify.set({ fuzzyLink: false });

export const escapeHtml: (text: string) => string = markdown.utils.escapeHtml;

/** Not yet sanitised. */
export function toHtml({ content, format }: Content): string {
  return format === 'html' ? content : markdown.render(content);
}
