// Adapts a post's HTML to timelines. It is the site's own rendering, so it is well-formed and its text is escaped.
import { httpUrl } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import type { Links } from './own-posts.js';

export interface Hashtag {
  /** With its number sign. */
  name: string;
  href: string;
}

const TAG = /(<(?:"[^"]*"|[^">])*>)/;
const HANDLE =
  /(?<![\p{L}\p{N}_/@=])@\w[\w.-]{0,63}@(?:localhost|[\p{L}\p{N}-]+(?:\.[\p{L}\p{N}-]+)+)(?::\d{2,5})?/gu;
const HASHTAG = /(?<![\p{L}\p{N}_&/])#[\p{L}\p{M}\p{N}_]+/gu;
const PLAYER = /<(video|audio)[\s>].*?<\/\1>/gs;
const BLOCK_TAG =
  /(<\/?(?:p|br|li|[uod]l|d[dt]|h\d|blockquote|div|hr|figure|section|table|thead|tbody|tr)\b[^>]*>)/;
const EMPTY_ELEMENT = /<(a|p|figure)\b[^>]*>\s*<\/\1>/g;

/** The handles that a text mentions, each once. Those in code and in links do not count. */
export function handlesIn(html: string): string[] {
  return findInProse(html, HANDLE);
}

/** The hashtags that are typed into a text, likewise. */
export function hashtagsIn(html: string): string[] {
  return findInProse(html, HASHTAG);
}

/** The addresses of the videos and sounds in a text. */
export function playersIn(html: string): { kind: 'video' | 'audio'; url: string }[] {
  return [...html.matchAll(PLAYER)].flatMap(([player, name]) => {
    const url = httpUrl(/ src="([^"]*)"/.exec(player)?.[1]?.replaceAll('&amp;', '&'));
    return url ? [{ kind: name === 'video' ? 'video' : 'audio', url }] : [];
  });
}

/** Whether a text has something that Mastodon takes out of its shape. */
export function losesShape(html: string): boolean {
  return /<(table|details|dl|svg)[\s>]/.test(html);
}

/** Mastodon shows the line ends in the HTML itself, and takes out the boxes of a task list. */
export function forTimelines(html: string): string {
  const withBoxes = html.replace(/<input\b[^>]*>/g, (box) => (/\bchecked\b/.test(box) ? '☑' : '☐'));
  const tidy = (part: string): string =>
    part
      .replaceAll('\n', ' ')
      .split(BLOCK_TAG)
      .map((piece) => piece.trim())
      .join('');
  return withBoxes
    .split(/(<pre[\s>].*?<\/pre>)/s)
    .map((part) => (part.startsWith('<pre') ? part : tidy(part)))
    .join('');
}

/** Links the mentions and the hashtags in the way that Mastodon knows them. Tags that the text lacks go at its end. */
export function withLinks(html: string, mentions: Links['mentions'], hashtags: Hashtag[]): string {
  const people = new Map(mentions);
  const unused = new Set(hashtags);
  const linkMention = (handle: string): string => {
    const url = people.get(handle)?.url;
    const name = handle.split('@')[1];
    return url
      ? `<span class="h-card"><a href="${escapeHtml(url)}" class="u-url mention">@<span>${name}</span></a></span>`
      : handle;
  };
  const linkHashtag = (name: string): string => {
    const tag = hashtags.find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (!tag) return name;
    unused.delete(tag);
    return hashtagLink({ ...tag, name });
  };
  const withMentions = changeProse(html, (text) => text.replace(HANDLE, linkMention));
  const linked = changeProse(withMentions, (text) => text.replace(HASHTAG, linkHashtag));
  return unused.size > 0 ? `${linked}<p>${[...unused].map(hashtagLink).join(' ')}</p>` : linked;
}

/** For a Note, whose pictures, videos and sounds are attachments. A server that kept them in the text would show them twice. */
export function withoutMedia(html: string): string {
  const parts = html
    .replace(PLAYER, '')
    .split(TAG)
    .filter((part) => !part.startsWith('<img '));
  // Twice, since a picture may have stood in a link in a paragraph.
  return parts.join('').replace(EMPTY_ELEMENT, '').replace(EMPTY_ELEMENT, '').trim();
}

function hashtagLink({ name, href }: Hashtag): string {
  return `<a href="${escapeHtml(href)}" class="mention hashtag" rel="tag">#<span>${name.slice(1)}</span></a>`;
}

function findInProse(html: string, pattern: RegExp): string[] {
  const found = new Set<string>();
  changeProse(html, (text) => {
    for (const [match] of text.matchAll(pattern)) found.add(match);
    return text;
  });
  return [...found];
}

/** Changes the text that stands outside code, formulas and links. */
function changeProse(html: string, change: (text: string) => string): string {
  let depth = 0;
  const parts = html.split(TAG);
  return parts
    .map((part) => {
      if (/^<(a|code|pre|math)[\s>]/.test(part)) depth++;
      if (/^<\/(a|code|pre|math)>/.test(part)) depth--;
      return depth > 0 || part.startsWith('<') ? part : change(part);
    })
    .join('');
}
