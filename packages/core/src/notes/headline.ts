import { isObject, textOf, valuesOf } from '#core/properties';
import { excerpt, openingText } from '#core/rendering';
import { titleOf, type Note } from './note.js';
import { postTypeOf, RESPONSE_PROPERTIES, type PostType } from './post-type.js';
import { titleLineOf } from './titles.js';

/** A few words to know a note by, where one that has no title needs a name: in a list or a browser tab. */
export function headlineOf(note: Note, length = 70, typeNames?: Record<PostType, string>): string {
  return excerpt(namingWordsOf(note) ?? subjectNameOf(note) ?? describe(note, typeNames), length);
}

/** The note's title, or else how its text begins, or else its summary. */
export function namingWordsOf(note: Note): string | undefined {
  return (
    titleOf(note) || titleLineOf(note)?.text || openingText(note) || firstText(note, 'summary') || undefined
  );
}

/** The name of the book, film, dish or other thing that a post is about. */
export function subjectNameOf({ properties }: Note): string | undefined {
  return ['read-of', 'watch-of', 'listen-of', 'play-of', 'item', 'ate', 'drank']
    .flatMap((name) => valuesOf(properties, name))
    .map((value) => textOf(valuesOf(isObject(value) && value.properties, 'name')[0]))
    .find(Boolean);
}

/** Such as "Photo", or "Like: example.org/post". */
function describe(note: Note, typeNames?: Record<PostType, string>): string {
  const type =
    typeNames?.[postTypeOf(note)] ?? postTypeOf(note).replace(/^./, (letter) => letter.toUpperCase());
  const target = RESPONSE_PROPERTIES.map((name) => firstText(note, name)).find(Boolean);
  return target ? `${type}: ${target.replace(/^https?:\/\//, '')}` : type;
}

function firstText({ properties }: Note, name: string): string | undefined {
  return textOf(valuesOf(properties, name)[0]);
}
