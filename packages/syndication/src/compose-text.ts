import type { Crosspost } from '#core/publishing';
import { addressesIn } from '#core/rendering';

const MAX_TAGS = 5;

export function graphemesOf(text: string): string[] {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

/** The text, its hashtags and the link back, with as much of the text as `fits` allows. Never cuts into a link. */
export function composeText({ text, tags, url }: Crosspost, fits: (text: string) => boolean): string {
  const inText: string[] = text.toLowerCase().match(/#[\p{L}\p{N}\p{M}_]+/gu) ?? [];
  const hashtags = tags
    .map((tag) => `#${tag.replace(/[^\p{L}\p{N}\p{M}_]/gu, '')}`)
    .filter((tag) => /^#(?=.*\p{L}).{1,40}$/u.test(tag) && !inText.includes(tag.toLowerCase()));
  const ending =
    [[...hashtags.slice(0, MAX_TAGS), url].join(' '), url].find((candidate) => fits(`…\n\n${candidate}`)) ??
    url;
  const withEnding = (body: string): string => `${body}\n\n${ending}`.trim();
  if (text.length < 20_000 && fits(withEnding(text))) return withEnding(text);

  // Scripts without spaces have to be cut inside what looks like one long word.
  const pieces = text
    .slice(0, 20_000)
    .split(/(?=\s)|(?<=[^\p{ASCII}])(?=https?:)/u)
    .flatMap((word) => (word.length < 30 || /https?:/.test(word) ? word : graphemesOf(word)));
  const cutAt = (count: number): string => withEnding(`${pieces.slice(0, count).join('').trimEnd()} …`);
  // A binary search for the most pieces that fit.
  let low = 0;
  let high = pieces.length;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(cutAt(middle))) low = middle;
    else high = middle - 1;
  }
  return cutAt(low);
}

export function replaceAddresses(text: string, replacement: string): string {
  let result = '';
  let at = 0;
  for (const { url, index } of addressesIn(text)) {
    result += text.slice(at, index) + replacement;
    at = index + url.length;
  }
  return result + text.slice(at);
}

/** Without the line that holds nothing but this link. A reply in a thread does not need it. */
export function withoutLine(text: string, link: string): string {
  return text
    .split('\n')
    .filter((line) => line !== link)
    .join('\n');
}
