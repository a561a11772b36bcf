import type { FullTextSearch } from '#adapters-sql';
import { patternOf, type Query } from '#core/search';

// What a tsvector can hold. The first is well below its 1 MB, which the positions count towards.
const MAX_BYTES = 500_000;
const MAX_TERM_LENGTH = 500;
const MAX_POSITION = 16_383;
const MAX_POSITIONS = 20;

/**
 * Full-text search on PostgreSQL. The terms arrive ready, so they go into a tsvector without passing PostgreSQL's
 * parser. A tsvector keeps too few positions to find a phrase in a long text, so the index finds its words, and the
 * text their order.
 */
export const FULL_TEXT_SEARCH: FullTextSearch = {
  rowOf: (note_id, { title, text }) => ({
    note_id,
    vector: vectorOf(title, text),
    terms: ` ${title} . ${text} `,
  }),
  idColumn: 'note_search.note_id',
  match: (query) => [
    `vector @@ ?::tsquery${' and strpos(terms, ?) > 0'.repeat(query.phrases.length)}`,
    [queryOf(query, '&'), ...query.phrases.map((phrase) => patternOf(phrase, query.prefixes))],
  ],
  rank: (query) => ['-ts_rank(vector, ?::tsquery, 1)', [queryOf(query, '|')]],
};

function vectorOf(title: string, text: string): string {
  const positions = new Map<string, string[]>();
  const weightedTexts = [
    { terms: title, weight: 'A' },
    { terms: text, weight: 'C' },
  ];
  let position = 0;
  let bytes = 0;
  for (const { terms, weight } of weightedTexts) {
    for (const term of terms.split(' ').filter(Boolean)) {
      const known = positions.get(term);
      if (!known) bytes += Buffer.byteLength(term) + 10;
      else if (known.length < MAX_POSITIONS) bytes += 2;
      if (bytes > MAX_BYTES) break;
      position++;
      const place = `${Math.min(position, MAX_POSITION)}${weight}`;
      if (!known) positions.set(term, [place]);
      else if (known.length < MAX_POSITIONS) known.push(place);
    }
  }
  return Array.from(positions, ([term, places]) => `${lexemeOf(term)}:${places.join()}`).join(' ');
}

function queryOf({ phrases, prefixes }: Query, operator: string): string {
  return phrases
    .flat()
    .map((term) => lexemeOf(term) + (prefixes.includes(term) ? ':*' : ''))
    .join(operator);
}

/** A term as a quoted lexeme. It needs no escaping, since a term holds no quote or backslash. */
function lexemeOf(term: string): string {
  return `'${term.slice(0, MAX_TERM_LENGTH).toWellFormed()}'`;
}
