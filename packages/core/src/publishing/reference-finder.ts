import type { Note } from '#core/notes';
import type { References } from '#core/rendering';

/** Finds the links and pictures in a note's text, without holding up the process if the text is long. */
export interface ReferenceFinder {
  referencesOf(note: Note): Promise<References>;
}
