import { indexNote } from './note-index.js';
import type { NoteFilter, NoteStore } from './note-store.js';
import type { Note } from './note.js';
import { hidesPlace } from './places.js';

/**
 * The best `count` notes that hold every phrase. A store's index may still have the words of a hidden place, and
 * a hit would confirm a guess at it. So such hits are dropped, before any paging could give their number away.
 */
export async function findMatches(
  store: NoteStore,
  phrases: string[][],
  filter: NoteFilter,
  count: number,
): Promise<Note[]> {
  if (phrases.length === 0) return [];
  for (let limit = count; ; limit *= 2) {
    const hits = await store.search(phrases, { ...filter, limit });
    const matches = hits.filter((note) => !hidesPlace(note) || holdsPhrases(note, phrases));
    if (matches.length >= count || hits.length < limit) return matches.slice(0, count);
  }
}

function holdsPhrases(note: Note, phrases: string[][]): boolean {
  const { title, text } = indexNote(note).terms;
  const terms = ` ${title} \n ${text} `;
  return phrases.every((phrase) => terms.includes(` ${phrase.join(' ')} `));
}
