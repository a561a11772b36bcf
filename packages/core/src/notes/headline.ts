import { textOf, valuesOf } from '#core/properties';
import { excerpt, openingText } from '#core/rendering';
import { titleOf, type Note } from './note.js';
import { postTypeOf, RESPONSE_PROPERTIES } from './post-type.js';

/** A few words to know a note by, where one that has no title needs a name: in a list or a browser tab. */
export function headlineOf(note: Note, length = 70): string {
  const first = (name: string): string | undefined => textOf(valuesOf(note.properties, name)[0]);
  const type = postTypeOf(note).replace(/^./, (letter) => letter.toUpperCase());
  const target = RESPONSE_PROPERTIES.map(first)
    .find(Boolean)
    ?.replace(/^https?:\/\//, '');
  return excerpt(
    titleOf(note) || openingText(note) || first('summary') || (target ? `${type}: ${target}` : type),
    length,
  );
}
