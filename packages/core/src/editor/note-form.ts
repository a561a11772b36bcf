import { sha256 } from '#core/crypto';
import {
  publishedAt,
  tagsOf,
  titleOf,
  type Note,
  type NoteInput,
  type Status,
  type Visibility,
} from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { formatTime } from '#core/time';
import { responseOf } from './response-form.js';

const COMMA = /[,，、]/;
const FIELDS = [
  'content',
  'title',
  'summary',
  'tags',
  'slug',
  'published',
  'visibility',
  'pinned',
  'response',
  'target',
] as const;

/** The editor's fields, as text. */
export type NoteForm = Record<(typeof FIELDS)[number], string>;

export function toForm(note: Note | undefined, timeZone: string): NoteForm {
  // Browsers change line ends, and drop them from one-line fields.
  const oneLine = (text = ''): string => text.replace(/[\r\n]/g, '');
  const tags = note ? tagsOf(note).map(({ name }) => name) : [];
  return {
    content: note?.content.replace(/\r\n?/g, '\n') ?? '',
    title: oneLine(note && titleOf(note)),
    summary: oneLine(textOf(valuesOf(note?.properties, 'summary')[0])),
    tags: oneLine(tags.join(', ')),
    slug: note?.slug ?? '',
    published: note && !note.undated ? toDateField(publishedAt(note), timeZone) : '',
    visibility: note?.visibility ?? 'public',
    pinned: note?.pinned ? 'yes' : '',
    ...responseOf(note?.properties ?? {}),
  };
}

/** An instant as a date field holds it. Such texts sort in the order of time. */
export function toDateField(instant: number, timeZone: string): string {
  return formatTime(instant, timeZone).slice(0, 16);
}

/** The fields of a submitted form. One that was not sent counts as unchanged. */
export function readNoteForm(form: URLSearchParams, shown: NoteForm): NoteForm {
  const entries = FIELDS.map((name) => [name, form.get(name)?.replace(/\r\n?/g, '\n') ?? shown[name]]);
  const typed = Object.fromEntries(entries) as NoteForm;
  // A browser sends nothing for a box that is not ticked.
  if (form.has('has-pinned') && !form.has('pinned')) typed.pinned = '';
  return typed;
}

/**
 * The input for a save, apart from the properties. It holds only what the owner changed, so that whatever a field
 * cannot show exactly stays as it is.
 */
export function changesOf(
  typed: NoteForm,
  shown: NoteForm,
  status: string | undefined,
  tags: string[],
): NoteInput {
  const changed = (name: keyof NoteForm): string | undefined =>
    typed[name] === shown[name] ? undefined : typed[name];
  return {
    content: changed('content'),
    title: changed('title'),
    tags: changed('tags') === undefined ? undefined : splitTags(typed.tags, tags),
    slug: changed('slug')?.trim(),
    published: changed('published'),
    pinned: changed('pinned') === undefined ? undefined : typed.pinned !== '',
    // The note service checks these two.
    visibility: changed('visibility') as Visibility | undefined,
    status: status as Status | undefined,
  };
}

/**
 * A short hash of each field. They travel with the form, so that a conflict can tell which fields the owner has
 * touched.
 */
export function fingerprintsOf(values: object): string {
  return Object.entries(values).map(fingerprint).join(' ');
}

/** The owner's value where they have changed it, and else the one that is stored now. */
export function mergeUntouched<T extends object>(typed: T, theirs: T, fingerprints: string): T {
  const touched = Object.entries(typed).filter((entry) => !fingerprints.includes(fingerprint(entry)));
  return { ...theirs, ...Object.fromEntries(touched) };
}

function fingerprint(entry: [string, unknown]): string {
  return sha256(JSON.stringify(entry)).slice(0, 12);
}

/** Splits the tags field at its commas. A tag that an app has given a comma stays whole. */
function splitTags(text: string, oldTags: string[]): string[] {
  const whole = oldTags.filter((tag) => COMMA.test(tag) && text.includes(tag));
  const rest = whole.reduce((left, tag) => left.replace(tag, ''), text).split(COMMA);
  return [...whole, ...rest.map((tag) => tag.trim()).filter(Boolean)];
}
