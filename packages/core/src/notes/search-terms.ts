import { termsOf } from '#core/search';
import { titleOf, type Note } from './note.js';
import { searchableText } from './searchable-text.js';
import { titleLineOf } from './titles.js';

/** Search terms with a space between each two. They hold no ASCII but lower-case letters and digits. */
export interface SearchTerms {
  title: string;
  text: string;
}

/** The terms of the notes that are being saved right now, where they were worked out ahead. */
const prepared = new Map<string, SearchTerms>();

/** `text` is the content's plain text, if that is known already. */
export function searchTermsOf(note: Note, text?: string): SearchTerms {
  return (
    prepared.get(keyOf(note)) ?? {
      title: termsOf(titleOf(note) ?? titleLineOf(note)?.text ?? '').join(' '),
      text: termsOf(searchableText(note, text)).join(' '),
    }
  );
}

/**
 * Has `indexNote` use these terms while `save` runs. Stores call that function themselves and cannot wait, so this
 * is how the terms of a long note can come from a worker.
 */
export async function withSearchTerms<T>(note: Note, terms: SearchTerms, save: () => Promise<T>): Promise<T> {
  prepared.set(keyOf(note), terms);
  try {
    return await save();
  } finally {
    prepared.delete(keyOf(note));
  }
}

function keyOf({ id, version, contentHash }: Note): string {
  return `${id} ${version} ${contentHash}`;
}
