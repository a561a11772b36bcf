import { parseQuery, patternOf, type Query } from './query.js';
import { termsIn, type Term } from './terms.js';

export interface Stretch {
  text: string;
  isMatch: boolean;
}

const LEAD = 60;
/** How much of a long text is cut into terms to find the matches. */
const MAX_SCANNED = 30_000;

/** About `length` characters of a text, from shortly before the first match of a query. */
export function highlight(wholeText: string, search: string, length = 240): Stretch[] {
  const query = parseQuery(search);
  const text = likeliestPart(wholeText, query);
  const matches = matchesIn(text, query, length);
  const first = matches[0]?.start ?? 0;
  const from = text.length > length && first > LEAD ? wordStart(text, first - LEAD) : 0;
  const to = from + length < text.length ? wordStart(text, from + length) : text.length;

  const stretches: Stretch[] = [];
  let at = from;
  for (const { start, end } of matches) {
    if (start < at || start >= to) continue;
    stretches.push(
      { text: text.slice(at, start), isMatch: false },
      { text: text.slice(start, end), isMatch: true },
    );
    at = end;
  }
  stretches.push({ text: text.slice(at, to) + (Math.max(at, to) < text.length ? '…' : ''), isMatch: false });
  return from > 0 ? [{ text: '…', isMatch: false }, ...stretches] : stretches;
}

/** All of a text, or of a very long one the part where the query's first term seems to be. */
function likeliestPart(text: string, { phrases }: Query): string {
  if (text.length <= MAX_SCANNED) return text;
  const at = text.toLowerCase().indexOf(phrases[0]?.[0] ?? '');
  const start = Math.max(0, at - 10 * LEAD);
  return text.slice(start, start + MAX_SCANNED);
}

function matchesIn(
  text: string,
  { phrases, prefixes }: Query,
  within: number,
): { start: number; end: number }[] {
  const patterns = phrases.map((phrase) => ({ length: phrase.length, text: patternOf(phrase, prefixes) }));
  const matches = [];
  const seen: Term[] = [];
  for (const current of termsIn(text)) {
    if (matches[0] && current.start > matches[0].start + within) break;
    seen.push(current);
    for (const pattern of patterns) {
      const tail = seen.slice(-pattern.length);
      const isMatch = ` ${tail.map(({ term }) => term).join(' ')} `.startsWith(pattern.text);
      if (isMatch && tail[0]) matches.push({ start: tail[0].start, end: current.end });
    }
  }
  return matches.sort((a, b) => a.start - b.start);
}

/** The next place where a word starts if one is near, and never the middle of a character. */
function wordStart(text: string, at: number): number {
  return at + (/^(\S{0,15}\s|[\udc00-\udfff])/.exec(text.slice(at, at + 16))?.[0].length ?? 0);
}
