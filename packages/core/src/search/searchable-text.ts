import type { Note } from '../notes/note.js';
import { PLACE_PARTS, withoutHiddenPlace } from '../notes/places.js';
import { RESPONSE_PROPERTIES } from '../notes/post-type.js';
import { isObject, textOf, valuesOf } from '../notes/properties.js';
import { tagsOf } from '../notes/tags.js';
import { plainText } from '../rendering/plain-text.js';

/** What can be found of a note besides its title: only what its page shows. */
export function searchableText(note: Note): string {
  const { properties } = withoutHiddenPlace(note);
  const all = (name: string): unknown[] => valuesOf(properties, name);
  const wordsOf = (value: unknown): unknown[] =>
    isObject(value) ? ['name', ...PLACE_PARTS].map((name) => valuesOf(value.properties, name)[0]) : [value];
  return [
    ...['summary', 'description'].flatMap(all),
    plainText(note),
    ...all('photo').map((photo) => isObject(photo) && photo.alt),
    ...[...RESPONSE_PROPERTIES, 'checkin', 'location'].flatMap(all).flatMap(wordsOf),
    ...tagsOf(note).map(({ name }) => name),
  ]
    .map(textOf)
    .filter((text) => text && !/^geo:\S+$/i.test(text))
    .join(' ');
}
