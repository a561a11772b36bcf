import { invalid, quote } from '#core/errors';
import { DateTime } from 'luxon';

/** What a pattern's placeholders stand for. `title` and `filename` are the slug unless they are given. */
export interface PermalinkParts {
  /** As RFC 3339. The day and the hour are those at its own offset. */
  date?: string;
  slug: string;
  /** The slug, if the source names one. `:slugorfilename` needs to know. */
  statedSlug?: string;
  title?: string;
  filename?: string;
  id?: string;
  categories?: string[];
  /** The folders that the post is in, from the outermost. */
  sections?: string[];
  collection?: string;
  path?: string;
}

/** Luxon's format for each of Jekyll's and Hugo's placeholders. Hugo also takes the parts of Go's sample date. */
const DATE_FORMATS = new Map(
  Object.entries({
    yyyy: 'year 2006',
    yy: 'short_year 06',
    MM: 'month 01',
    M: 'i_month 1',
    MMM: 'short_month Jan',
    MMMM: 'long_month monthname January',
    dd: 'day 02',
    d: 'i_day 2',
    ooo: 'y_day 002',
    o: 'yearday',
    kkkk: 'w_year',
    WW: 'week',
    E: 'w_day',
    EEE: 'short_day Mon',
    EEEE: 'long_day weekdayname Monday',
    HH: 'hour 15',
    mm: 'minute 04',
    ss: 'second 05',
  }).flatMap(([format, names]) => names.split(' ').map((name) => [name, format] as const)),
);
/** The names that Jekyll has for patterns. */
export const JEKYLL_STYLES = new Map([
  ['date', '/:categories/:year/:month/:day/:title:output_ext'],
  ['pretty', '/:categories/:year/:month/:day/:title/'],
  ['ordinal', '/:categories/:year/:y_day/:title:output_ext'],
  ['weekdate', '/:categories/:year/W:week/:short_day/:title:output_ext'],
  ['none', '/:categories/:title:output_ext'],
]);
const PLACEHOLDER = /:([a-z]+(?:_[a-z]+)*|\d+)(?:\[(\w*:?\w*)\])?/gi;

/** The path that a pattern such as `/:year/:month/:slug/` gives. Throws if it has an unknown placeholder. */
export function expandPermalink(pattern: string, parts: PermalinkParts): string {
  const path = (JEKYLL_STYLES.get(pattern) ?? pattern)
    .replace(/^https?:\/\/[^/]*/, '')
    .replace(PLACEHOLDER, (whole, name: string, range?: string) => {
      const value = name === 'sections' ? sliceOf(parts.sections ?? [], range) : valueOf(name, parts);
      if (value !== undefined) return value;
      throw invalid(
        `The permalink pattern ${quote(pattern)} has the unknown placeholder ${whole}. Use Jekyll's or Hugo's, such as :year, :month, :day and :slug.`,
      );
    });
  return `/${path}`.replace(/\/{2,}/g, '/');
}

/** Throws if a pattern cannot give each post an address of its own. */
export function checkPermalink(pattern: string): void {
  expandPermalink(pattern, { date: '2000-01-01T00:00:00Z', slug: 'post' });
  if (!JEKYLL_STYLES.has(pattern) && pattern.search(PLACEHOLDER) < 0) {
    throw invalid(
      `The permalink pattern ${quote(pattern)} has no placeholder. Write it like /:year/:month/:slug/.`,
    );
  }
}

/** Text in lower case, with a hyphen for each run of signs that are no letters or digits. */
export function hyphenated(text: string): string {
  return (text.toLowerCase().match(/[\p{L}\p{M}\p{Nd}]+/gu) ?? []).join('-');
}

function valueOf(name: string, parts: PermalinkParts): string | undefined {
  const { slug, title = slug, filename = slug, categories = [], sections = [] } = parts;
  const date = DateTime.fromISO(parts.date ?? '0001-01-01', { setZone: true, locale: 'en-US' });
  const format = DATE_FORMATS.get(name);
  if (format) return date.toFormat(format);
  const values: Record<string, string> = {
    slug,
    title,
    filename,
    name: filename,
    basename: filename,
    contentbasename: filename,
    slugorfilename: parts.statedSlug ?? filename,
    slugorcontentbasename: parts.statedSlug ?? filename,
    id: parts.id ?? '',
    weekday: String(date.weekday % 7),
    categories: [...new Set(categories.map((category) => category.toLowerCase()))].join('/'),
    slugified_categories: [...new Set(categories.map(hyphenated))].join('/'),
    category: hyphenated(categories[0] ?? ''),
    section: sections[0] ?? '',
    collection: parts.collection ?? sections[0] ?? '',
    path: parts.path ?? [...sections, filename].join('/'),
    output_ext: '.html',
  };
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** `range` is as Hugo writes it: `1`, `last`, `1:` or `:last`. */
function sliceOf(sections: string[], range = ':'): string {
  const indexOf = (text: string): number => (text === 'last' ? sections.length - 1 : Number(text));
  const [from = '', to] = range.split(':');
  if (to === undefined) return sections[indexOf(from)] ?? '';
  return sections.slice(indexOf(from), to ? indexOf(to) : undefined).join('/');
}
