import { RESPONSE_PROPERTIES } from '#core/notes';
import { httpUrl } from '#core/properties';
import type { NoteForm } from './note-form.js';

/** What a link to the editor asks it to start with. A bookmarklet and a phone's share sheet make such links. */
export function prefillOf(query: URLSearchParams): Partial<NoteForm> {
  const parameter = (name: string): string => query.get(name)?.replace(/\r\n?/g, '\n').trim() ?? '';
  const title = parameter('title').replace(/\s+/g, ' ');
  const url = parameter('url');
  const response = RESPONSE_PROPERTIES.find(parameter);
  const shared = splitOffLink(parameter('text'));
  // Android puts the link at the end of the text, and sends no `url`.
  const target = response ? parameter(response) : (httpUrl(url) && url) || shared.link;
  const text = shared.link === target ? shared.words : parameter('text');
  const isUrlLeft = url !== target && !text.includes(url);
  const content = [text, isUrlLeft ? url : ''].filter(Boolean).join('\n\n');
  return { title, content, ...(target && { response: response ?? 'bookmark-of', target }) };
}

function splitOffLink(text: string): { words: string; link?: string } {
  const last = text.split(/\s/).at(-1) ?? '';
  if (!/^https?:\/\//i.test(last) || !httpUrl(last)) return { words: text };
  return { words: text.slice(0, -last.length).trimEnd(), link: last };
}
