import type { NoteInput } from '#core/notes/note-input';
import { publishedAt, titleOf, type Note, type Status, type Visibility } from '#core/notes/note';
import { tagsOf } from '#core/notes/tags';
import { formatTime } from '#core/notes/time';

const FIELDS = ['content', 'title', 'tags', 'slug', 'published', 'visibility'] as const;

/** The editor's fields, as text. */
export type NoteForm = Record<(typeof FIELDS)[number], string>;

export function toForm(note: Note | undefined, timeZone: string): NoteForm {
  // Browsers change line ends, and drop them from one-line fields.
  const oneLine = (text = ''): string => text.replace(/[\r\n]/g, '');
  return {
    content: note?.content.replace(/\r\n?/g, '\n') ?? '',
    title: oneLine(note && titleOf(note)),
    tags: oneLine(
      note &&
        tagsOf(note)
          .map(({ name }) => name)
          .join(', '),
    ),
    slug: note?.slug ?? '',
    published: note && !note.undated ? formatTime(publishedAt(note), timeZone).slice(0, 16) : '',
    visibility: note?.visibility ?? 'public',
  };
}

/** A field that was not sent counts as unchanged. */
export function readNoteForm(form: URLSearchParams, shown: NoteForm): NoteForm {
  const typed = FIELDS.map((name) => [name, form.get(name)?.replace(/\r\n?/g, '\n') ?? shown[name]]);
  return Object.fromEntries(typed) as NoteForm;
}

/** Only what the owner changed, so that whatever a field cannot show exactly stays as it is. */
export function changesOf(form: URLSearchParams, shown: NoteForm): NoteInput {
  const typed = readNoteForm(form, shown);
  const changed = (name: keyof NoteForm): string | undefined =>
    typed[name] === shown[name] ? undefined : typed[name];
  return {
    content: changed('content'),
    title: changed('title'),
    tags: changed('tags')
      ?.split(/[,，、]/)
      .map((tag) => tag.trim())
      .filter(Boolean),
    slug: changed('slug')?.trim(),
    published: changed('published'),
    // The note service checks these two.
    visibility: changed('visibility') as Visibility | undefined,
    status: (form.get('status') ?? undefined) as Status | undefined,
  };
}
