// Where other blog software keeps its feeds and lists.
import { unescape } from 'node:querystring';

/** One of this site's lists, or its feed. */
export interface UsualPlace {
  /** As the old address spells it. Several if the address does not show which part is the tag. */
  tags?: string[];
  /** As `YYYY` or `YYYY/MM`. */
  period?: string;
  /** The path of a list that needs neither. */
  path?: string;
  /** The file of the feed, if the address was one. */
  feed?: string;
}

/** The ends of feed addresses: WordPress's, Hugo's, Jekyll's, Eleventy's, Ghost's, Blogger's and others'. */
const FEEDS: [end: RegExp, file: string][] = [
  [/\/(feeds?\/)?(feed|index)\.json$|\/feed\/json$/, 'feed.json'],
  [
    /\/(feeds?\/)?(atom(\.xml)?|[\w.-]+\.atom(\.xml)?)$|\/feed\/feed\.xml$|\/feeds\/posts\/(default|summary|full)$|\/wp-atom\.php$/,
    'feed.atom',
  ],
  [
    /\/(feeds?\/)?(rss2?|rdf|(index|rss2?|feed|posts)\.(xml|rss|rdf)|all\.rss\.xml)$|\/(feed|rss)(\/index\.xml)?$|\/wp-(rss2?|rdf)\.php$/,
    'feed.xml',
  ],
];
const TAXONOMY = '(?:tags?|tagged|categor(?:y|ies)|topics?|series|search/label)';
/** A blog that was one section of its site. */
const SECTION = '(?:/index\\.php)?(?:/(?:blog|posts?|articles?|notes|writing|journal|news))?';

const HOME = new RegExp(`^${SECTION}(?:/author/[^/]+|/comments)?$`);
const TAG = new RegExp(`^${SECTION}/${TAXONOMY}/(.+?)(?:\\.html?)?$`);
const TAGS = new RegExp(`^${SECTION}/${TAXONOMY}(?:\\.html?)?$`);
const ARCHIVE = new RegExp(`^${SECTION}/archives?(?:\\.html?)?$`);
const PERIOD = new RegExp(
  `^${SECTION}(?:/(?:archives?|date))*/(\\d{4})(?:[/_-](\\d\\d?)(?:[/_]\\d\\d?)?)?(?:_archive\\.html)?$`,
);

/** What other software would have served at a path. */
export function usualPlaceAt(fullPath: string): UsualPlace | undefined {
  const path = fullPath.slice(0, 500).replace(/\/(index\.html?)?$/, '');
  const [feedEnd, feed] = FEEDS.find(([end]) => end.test(path)) ?? [];
  const list = feedEnd ? path.replace(feedEnd, '') : path.replace(/\/page\/?\d+$/, '');
  if (HOME.test(list)) return { path: '/', feed };

  const tag = TAG.exec(list)?.[1];
  // WordPress puts a category's parents before it.
  if (tag) return { tags: [tag, tag.replace(/.*\//, '')].map((name) => unescape(name)), feed };
  if (feed) return undefined;
  if (TAGS.test(list)) return { path: '/tags' };
  if (ARCHIVE.test(list)) return { path: '/archive' };
  const [, year, month] = PERIOD.exec(list) ?? [];
  if (!year) return undefined;
  return { period: month ? `${year}/${month.padStart(2, '0')}` : year };
}

/** The file of the feed that WordPress's `?feed=` asks for. */
export function feedNamed(name: string): string {
  return name === 'atom' ? 'feed.atom' : 'feed.xml';
}
