import { oneLine, OPENING_LENGTH, openingOf, plainText, startOf } from '#core/rendering';
import { titleOf, type Note } from './note.js';

/** The title to show: the note's name, or else the `# Heading` that its text starts with. */
export function headingOf(note: Note): string | undefined {
  const title = titleOf(note);
  if (!title) return titleLineOf(note)?.text;
  return titleLineOf(note) || !isNameTheText(note, title) ? title : undefined;
}

/** The first line of the text, if it is the note's title or repeats it. Pages and feeds leave that line out. */
export function titleLineOf(note: Note): { tag: string; text: string } | undefined {
  const { firstLine, text } = openingOf(note);
  if (!firstLine) return undefined;
  const title = titleOf(note);
  if (!title) return firstLine.tag === 'h1' ? firstLine : undefined;
  const isWholeNote = firstLine.tag === 'p' && firstLine.text === text;
  return !isWholeNote && comparable(firstLine.text) === comparable(title) ? firstLine : undefined;
}

/** How the text begins after its title. */
export function leadOf(note: Note): string {
  return openingOf(note).text.slice(titleLineOf(note)?.text.length).trimStart();
}

/** How the text begins, with enough of it to compare with a name. */
export function openingAsLongAs(note: Note, name: string): string {
  if (name.length < OPENING_LENGTH) return openingOf(note).text;
  return plainText(startOf(note, 3 * name.length));
}

/** Some apps send the text, or as much of it as they have room for, as the name. */
function isNameTheText(note: Note, name: string): boolean {
  const start = oneLine(name).replace(/ ?(\.\.\.|…)$/, '');
  if (start === '') return false;
  const text = openingAsLongAs(note, name);
  return text === start || (name !== start && text.startsWith(start));
}

/** Without the case and the quotation marks, in which a title and a heading often differ. */
function comparable(title: string): string {
  return oneLine(title)
    .toLowerCase()
    .replace(/['"‘’“”`*_]/g, '');
}
