import { attachmentsOf, tagsOf, type Attachment, type Note, type NoteInput } from '#core/notes';
import { valuesOf, withValues } from '#core/properties';
import { readAttachments, withAttachments } from './attachment-form.js';
import { changesOf, readNoteForm, toForm, type NoteForm } from './note-form.js';
import { withResponse } from './response-form.js';

/** What the editor's fields hold. */
export interface EditorValues extends NoteForm {
  attachments: Attachment[];
  syndicateTo: string[];
  status?: string;
}

/** What it takes to turn a note into fields, and back. */
export interface FormContext {
  /** The site's address. */
  home: string;
  timeZone: string;
}

/** The fields for a note, or the empty ones for a new note. */
export function valuesOfNote(note: Note | undefined, { home, timeZone }: FormContext): EditorValues {
  return {
    ...toForm(note, timeZone),
    attachments: note ? attachmentsOf(note, home) : [],
    syndicateTo: note?.syndicateTo ?? [],
    status: note?.status,
  };
}

/** The fields as they were sent. `shown` fills in for those that were not. */
export function typedValues(form: URLSearchParams, shown: EditorValues): EditorValues {
  return {
    ...readNoteForm(form, shown),
    attachments: form.has('has-attachments') ? readAttachments(form) : shown.attachments,
    syndicateTo: form.getAll('syndicate-to'),
    status: form.get('status') ?? shown.status,
  };
}

/** What to tell the note service, so that the note's fields become the typed ones. */
export function inputOf(
  typed: EditorValues,
  shown: EditorValues,
  note: Pick<Note, 'properties'>,
  home: string,
): NoteInput {
  const oldTags = tagsOf(note).map(({ name }) => name);
  let properties = withResponse(withAttachments(note, typed.attachments, home) ?? note.properties, typed);
  if (typed.summary !== shown.summary) {
    const others = valuesOf(properties, 'summary').slice(1);
    const summary = typed.summary.trim();
    properties = withValues(properties, { summary: summary ? [summary, ...others] : [] });
  }
  return { ...changesOf(typed, shown, typed.status, oldTags), properties };
}

/** The id that a form was given when it was opened. Programs that post to the editor's routes send none. */
export function formIdOf(form: URLSearchParams, name = 'form-id'): string | undefined {
  return /^[\w-]{16,64}$/.exec(form.get(name) ?? '')?.[0];
}

/** The `origin` of the note that a form has made. Only one note can have it, on whichever node. */
export function originOfForm(formId: string): string {
  return `editor:${formId}`;
}
