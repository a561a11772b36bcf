import { MAX_EFFORT_AT_ONCE, plainText, startOf } from '#core/rendering';
import { parseQuery, patternOf, termsOf, type Query } from '#core/search';
import type { NoteFilter, NoteStore } from './note-store.js';
import type { Note } from './note.js';
import { hidesPlace } from './places.js';
import { searchTermsOf } from './search-terms.js';

/** Which notes a search may find: those that pass the store's filter, and then a test of the reader's. */
interface Scope {
  filter: NoteFilter;
  accepts: (note: Note) => boolean;
}

/** The best `count` notes for a search: first those with its whole words, then those with longer forms of them. */
export async function findMatches(
  store: NoteStore,
  text: string,
  scope: Scope,
  count: number,
): Promise<Note[]> {
  const { phrases, prefixes } = parseQuery(text);
  if (phrases.length === 0) return [];
  const whole = await search(store, { phrases, prefixes: [] }, scope, count);
  if (whole.length === count || prefixes.length === 0) return whole;
  const found = new Set(whole.map(({ id }) => id));
  const all = await search(store, { phrases, prefixes }, scope, count + whole.length);
  return [...whole, ...all.filter(({ id }) => !found.has(id))].slice(0, count);
}

/**
 * A store's index may still have the words of a hidden place, and a hit would confirm a guess at it. So such hits
 * are dropped, before any paging could give their number away.
 */
async function search(
  store: NoteStore,
  query: Query,
  { filter, accepts }: Scope,
  count: number,
): Promise<Note[]> {
  for (let limit = count; ; limit *= 2) {
    const hits = await store.search(query.phrases, { ...filter, limit, prefixes: query.prefixes });
    const matches = hits.filter(accepts).filter((note) => !hidesPlace(note) || holdsPhrases(note, query));
    if (matches.length >= count || hits.length < limit) return matches.slice(0, count);
  }
}

/** The text is parsed only if the query could have matched a property, and then only its start. */
function holdsPhrases(note: Note, { phrases, prefixes }: Query): boolean {
  const inProperties = ` ${termsOf(JSON.stringify(note.properties).replace(/\\./g, ' ')).join(' ')}`;
  if (!phrases.flat().some((term) => inProperties.includes(` ${term}`))) return true;
  const { title, text } = searchTermsOf(note, plainText(startOf(note, MAX_EFFORT_AT_ONCE)));
  const terms = ` ${title} \n ${text} `;
  return phrases.every((phrase) => terms.includes(patternOf(phrase, prefixes)));
}
