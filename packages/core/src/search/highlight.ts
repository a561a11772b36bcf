import { parseQuery, termsIn } from './terms.js';

export interface Stretch {
  text: string;
  isMatch: boolean;
}

const LEAD = 60;

/** About `length` characters of a text, from shortly before the first match of a query. */
export function highlight(text: string, query: string, length = 240): Stretch[] {
  const matches = matchesIn(text, parseQuery(query), length);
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

function matchesIn(text: string, phrases: string[][], within: number): { start: number; end: number }[] {
  const matches = [];
  const seen = [];
  for (const current of termsIn(text)) {
    if (matches[0] && current.start > matches[0].start + within) break;
    seen.push(current);
    for (const phrase of phrases) {
      const tail = seen.slice(-phrase.length);
      if (phrase.every((term, i) => term === tail[i]?.term))
        matches.push({ start: tail[0]!.start, end: current.end });
    }
  }
  return matches.sort((a, b) => a.start - b.start);
}

/** The next place where a word starts if one is near, and never the middle of a character. */
function wordStart(text: string, at: number): number {
  return at + (/^(\S{0,15}\s|[\udc00-\udfff])/.exec(text.slice(at, at + 16))?.[0].length ?? 0);
}
