// A note as separate fields, so that an update can take one from the source and leave the owner's edit of another.
import { sha256 } from '#core/crypto';
import type { Note, NoteInput } from '#core/notes';
import { withValues, type Properties } from '#core/properties';

/** The input that sets a field. A property's name starts with a dot. */
export type Fields = Record<string, NoteInput>;
export type FieldHashes = Record<string, string>;

export function fieldsOf(note: Note): Fields {
  const { content, format, type, status, visibility, published } = note;
  const properties = Object.entries(note.properties).map(([name, values]): [string, NoteInput] => [
    `.${name}`,
    { properties: { [name]: values } },
  ]);
  return {
    text: { content, format, lineBreaks: note.lineBreaks !== false },
    type: { type, page: Boolean(note.page) },
    status: { status },
    visibility: { visibility },
    date: { published },
    pinned: { pinned: Boolean(note.pinned) },
    ...Object.fromEntries(properties),
  };
}

export function hashesOf(note: Note): FieldHashes {
  return Object.fromEntries(Object.entries(fieldsOf(note)).map(([name, input]) => [name, hashOf(input)]));
}

export function hashOf(field: NoteInput): string {
  return sha256(JSON.stringify(field)).slice(0, 10);
}

/** The names of the fields that differ. */
export function differences(a: FieldHashes, b: FieldHashes): string[] {
  return Object.keys({ ...a, ...b }).filter((name) => a[name] !== b[name]);
}

/** These fields of a note. A property that it lacks is there without values, which removes it. */
export function pickFields(note: Note, names: string[]): Fields {
  const fields = fieldsOf(note);
  return Object.fromEntries(
    names.map((name) => [name, fields[name] ?? { properties: { [name.slice(1)]: [] } }]),
  );
}

/** The input that gives a note these fields. */
export function inputFor(note: Note, fields: Fields): NoteInput {
  const inputs = Object.values(fields);
  const properties = Object.assign({}, ...inputs.map((input) => input.properties)) as Properties;
  return {
    ...(Object.assign({}, ...inputs) as NoteInput),
    properties: withValues(note.properties, properties),
  };
}
