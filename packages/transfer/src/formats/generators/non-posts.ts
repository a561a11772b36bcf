// Files that look like posts and are none.
import { RESPONSE_PROPERTIES } from '#core/notes';
import { textAt, valueAt } from './fields.js';
import type { Placement, Post } from './generator.js';
import { HTML, isPageName, MARKDOWN } from './names.js';

const REFRESH = /<meta\s[^<>]{0,100}http-equiv=["']?refresh[^<>]{0,100}?url=["']?([^"'<>\s]+)/i;
const LOOP_OVER_POSTS =
  /\{%-?\s*(for|assign|set)\b[^%]{0,200}\b(site\.(posts|tags|categories|pages)|paginator|collections)\b/;
const MAX_STUB_WORDS = 40;

/** Where a file sends its readers, if it does nothing else. */
export function redirectTargetOf({ data, content }: Post): string | undefined {
  const isStubLayout = /redirect|forward/.test(textAt(data, 'layout') ?? textAt(data, 'type') ?? '');
  const keys = [
    'redirect_to',
    'redirect',
    'redirect_url',
    ...(isStubLayout ? ['target', 'destination', 'to', 'link'] : []),
  ];
  const stated = keys
    .flatMap((key) => valueAt(data, key))
    .find((value) => typeof value === 'string' && value.includes('/'));
  const target = (stated as string | undefined) ?? REFRESH.exec(content)?.[1];
  if (!target) return undefined;
  const words = content
    .replace(/<[^<>]*>/g, ' ')
    .trim()
    .split(/\s+/);
  return words.length <= MAX_STUB_WORDS ? target : undefined;
}

export function whyNoPost(
  post: Post,
  { addresses: [address], isPage }: Placement,
  isPlain = false,
): string | undefined {
  const { path, stem, content, date } = post;
  const target = redirectTargetOf(post);
  if (target) return `It only redirects to ${target}.`;
  const isError = /^(404|500|offline)$/.test(stem) || /^\/404(\.html|\/)?$/.test(address ?? '');
  if (isError && (isPage || (!date && stem === '404'))) return 'It is an error page.';
  if (!date && /^_?(post-?)?template$/i.test(stem)) return 'It is a template.';
  if (isPlain) return undefined;
  if (address === '/' || address === '/index.html') return 'It is the home page.';
  if (date && !isPage) return undefined;
  if (HTML.test(path) && !(isPageName(stem) && post.hasFrontMatter)) {
    return 'It is a template, or a page in HTML.';
  }
  if (MARKDOWN.test(path) && LOOP_OVER_POSTS.test(content) && !isPageName(stem)) {
    return 'It is a list of other posts.';
  }
  const isResponse = RESPONSE_PROPERTIES.some((name) => valueAt(post.data, name));
  return isPage && !content.trim() && !isResponse ? 'It has no text of its own.' : undefined;
}
