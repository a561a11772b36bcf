import { isObject, textOf, valuesOf } from '#core/properties';
import { openingOf, plainText } from '#core/rendering';
import type { Note } from './note.js';
import { PLACE_PARTS, withoutHiddenPlace } from './places.js';
import { RESPONSE_PROPERTIES } from './post-type.js';
import { tagsOf } from './tags.js';
import { titleLineOf } from './titles.js';

/** What can be found of a note besides its title: only what its page shows. `text` is its content's plain text. */
export function searchableText(note: Note, text = textOfContent(note)): string {
  const { properties } = withoutHiddenPlace(note);
  const all = (name: string): unknown[] => valuesOf(properties, name);
  const wordsOf = (value: unknown): unknown[] =>
    isObject(value) ? ['name', ...PLACE_PARTS].map((name) => valuesOf(value.properties, name)[0]) : [value];
  return [
    ...['summary', 'description'].flatMap(all),
    text.slice(titleLineOf(note)?.text.length).trimStart(),
    ...all('photo').map((photo) => isObject(photo) && photo.alt),
    ...[...RESPONSE_PROPERTIES, 'checkin', 'location'].flatMap(all).flatMap(wordsOf),
    ...tagsOf(note).map(({ name }) => name),
  ]
    .map(textOf)
    .filter((words) => words && !/^geo:\S+$/i.test(words))
    .join(' ');
}

/** A short note has been parsed for its opening already. */
function textOfContent(note: Note): string {
  const { text, isWhole } = openingOf(note);
  return isWhole ? text : plainText(note);
}
