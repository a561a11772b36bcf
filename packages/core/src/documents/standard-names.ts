// IndieWeb properties as sites spell them in front matter.
import { httpUrl, isObject, textOf, valuesOf, type Properties } from '#core/properties';
import { toFlag } from '#core/text';

/** Each property's name, and then its other names. */
const NAMES = [
  'like-of like likes liked favorite-of',
  'repost-of repost reposted',
  'in-reply-to reply-to reply reply-of',
  'bookmark-of bookmark bookmarked',
  'syndication syndications syndicated syndicated-to syndication-urls',
  'photo photos',
  'video videos',
  ...'audio featured rsvp checkin location start end name summary category'.split(' '),
  ...'read-of watch-of listen-of follow-of quotation-of'.split(' '),
].map((line) => line.split(' '));
const STANDARD_NAMES = new Map(
  NAMES.flatMap((names) => names.map((name) => [name.replaceAll('-', ''), names[0] ?? name])),
);
const FILE = /^(photo|video|audio|featured)$/;
const REFERENCE = /-of$|^in-reply-to$|^syndication$/;

/**
 * Gives `likeOf`, `mf-like-of` and their kin the names and the values that microformats have. A key that is among the
 * `earlier` properties keeps its name, or mending a typo would make an old post answer another site.
 */
export function withStandardNames(properties: Properties, earlier: Properties = {}): Properties {
  const result = new Map<string, unknown[]>();
  for (const [key, given] of Object.entries(properties)) {
    const spelling = key
      .toLowerCase()
      .replace(/^(mf2?|u|p|dt)[_-]/, '')
      .replace(/[\s_-]/g, '');
    const standard = STANDARD_NAMES.get(spelling) ?? key;
    const values = given.map((value) => standardValue(standard, value));
    // As in `likes: 12` or `syndicated: true`.
    const isOtherThing =
      spelling !== standard.replaceAll('-', '') &&
      !values.every((value) => isObject(value) || /[./]\D/.test(textOf(value) ?? ''));
    const keepsName = key !== standard && (isOtherThing || Object.hasOwn(earlier, key));
    const name = keepsName ? key : standard;
    // `featured: true` picks a post for the home page of a theme, and names no picture.
    const kept = keepsName
      ? given
      : values.filter((value) => !FILE.test(name) || toFlag(value) === undefined);
    result.set(name, [...(result.get(name) ?? []), ...kept]);
  }
  return Object.fromEntries(result);
}

function standardValue(name: string, value: unknown): unknown {
  if (!isObject(value) || 'value' in value || 'properties' in value) return value;
  const first = (...keys: string[]): string | undefined =>
    keys.map((key) => textOf(valuesOf(value, key)[0])).find(Boolean);
  const url = first('url', 'src', 'href', 'path', 'image');
  if (url && FILE.test(name)) {
    const alt = first('alt', 'caption', 'title');
    return alt ? { value: url, alt } : url;
  }
  if (!httpUrl(url) || !REFERENCE.test(name)) return value;
  const title = first('name', 'title');
  return title && name !== 'syndication'
    ? { type: ['h-cite'], properties: { url: [url], name: [title] } }
    : url;
}
