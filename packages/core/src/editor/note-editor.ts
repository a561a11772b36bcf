import type { Clock } from '#core/clock';
import { hasCode } from '#core/errors';
import {
  attachmentsOf,
  checkVersion,
  tagsOf,
  type Attachment,
  type Note,
  type NoteInput,
  type NoteService,
} from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { formatTime } from '#core/time';
import { readAttachments, withAttachments } from './attachment-form.js';
import {
  changesOf,
  fingerprintsOf,
  mergeUntouched,
  readNoteForm,
  toForm,
  type NoteForm,
} from './note-form.js';

/** What the editor's fields hold. */
export interface EditorValues extends NoteForm {
  attachments: Attachment[];
  syndicateTo: string[];
  /** What the first button asks for. */
  status?: string;
}

/** Hidden fields that describe the note as it was when the editor was filled. */
type EditorBaseline = Partial<
  Record<'version' | 'format' | 'lineBreaks' | 'was' | 'shown' | 'restore', string>
>;

/** All that the editor shows. */
export interface EditorState {
  /** Absent for a new note. */
  id?: number;
  values: EditorValues;
  basis: EditorBaseline;
  /** What somebody else saved in the meantime. */
  theirs?: EditorValues;
  /** Why the last save failed. */
  error?: string;
}

interface NoteEditorOptions {
  notes: NoteService;
  urls: SiteUrls;
  timeZone: string;
  /** Whether the editor has boxes to tick for cross-posting. */
  offersSyndication: boolean;
  clock: Clock;
}

/** Fills the editor, saves its form, and decides what happens when the note has changed elsewhere meanwhile. */
export class NoteEditor {
  constructor(private readonly options: NoteEditorOptions) {}

  /** The editor for a note, or for a new one. */
  open(note?: Note): EditorState {
    return { id: note?.id, values: this.#valuesOf(note), basis: note ? this.#basisOf(note) : {} };
  }

  /** Saves the form. Rejects with the code `conflict` if a field that the editor showed has been changed elsewhere. */
  async save(id: number | undefined, form: URLSearchParams): Promise<Note> {
    const { notes } = this.options;
    if (id === undefined) return notes.create(this.#inputOf(form));
    if (form.has('restore')) await notes.restore(id);
    return notes.update(id, (note) => {
      const isSafe = form.has('restore') || this.#isAsShown(note, form);
      if (!isSafe) checkVersion(note, Number(form.get('version')) || undefined);
      return this.#inputOf(form, note);
    });
  }

  /** The editor with what was typed, and nothing of the stored note. */
  asTyped(id: number | undefined, form: URLSearchParams, note?: Note): EditorState {
    const { version, format, lineBreaks, was, shown, status } = Object.fromEntries(form);
    const values = {
      ...readNoteForm(form, this.#valuesOf(note)),
      attachments: readAttachments(form),
      syndicateTo: form.getAll('syndicate-to'),
      status,
    };
    return { id, values, basis: { version, format, lineBreaks, was, shown } };
  }

  /** The editor after a save that failed, set up so that saving again works and loses nobody's changes. */
  async afterFailure(
    id: number | undefined,
    form: URLSearchParams,
    error: unknown,
    message: string,
  ): Promise<EditorState> {
    const reader = this.options.notes.as('owner');
    const note = id === undefined ? undefined : await reader.get(id).catch(() => undefined);
    const typed = this.asTyped(id, form, note);
    if (hasCode(error, 'not_found')) {
      return {
        values: typed.values,
        basis: {},
        error: 'This note has been purged. Saving again makes a new one.',
      };
    }
    if (!note || !(note.deleted || hasCode(error, 'conflict'))) return { ...typed, error: message };

    const { values: theirs, basis } = this.open(note);
    const values = mergeUntouched(typed.values, theirs, form.get('shown') ?? '');
    if (!note.deleted) return { id, values, theirs, basis, error: message };
    const warning = 'This note was deleted in the meantime. Saving again restores it.';
    return { id, values, theirs, basis: { ...basis, restore: 'yes' }, error: warning };
  }

  #valuesOf(note?: Note): EditorValues {
    return {
      ...toForm(note, this.options.timeZone),
      attachments: note ? attachmentsOf(note, this.options.urls.home) : [],
      syndicateTo: note?.syndicateTo ?? [],
      status: note?.status,
    };
  }

  #basisOf(note: Note): EditorBaseline {
    const { version, format, status } = note;
    return {
      version: String(version),
      format,
      lineBreaks: note.lineBreaks?.toString(),
      was: status,
      shown: fingerprintsOf(this.#valuesOf(note)),
    };
  }

  /**
   * Whether the fields that the editor showed are still as it showed them. Another change, such as a cross-post's
   * address, is no conflict.
   */
  #isAsShown(note: Note, form: URLSearchParams): boolean {
    const { syndicateTo, ...shown } = this.#valuesOf(note);
    const fingerprints = fingerprintsOf(shown).split(' ');
    return fingerprints.every((fingerprint) => form.get('shown')?.includes(fingerprint));
  }

  #inputOf(form: URLSearchParams, note?: Note): NoteInput {
    const { urls, timeZone, offersSyndication, clock } = this.options;
    const old = note ?? { properties: {} };
    const oldTags = tagsOf(old).map(({ name }) => name);
    return {
      ...changesOf(form, this.#valuesOf(note), formatTime(clock(), timeZone), oldTags),
      syndicateTo: offersSyndication ? form.getAll('syndicate-to') : undefined,
      properties: form.has('has-attachments')
        ? withAttachments(old, readAttachments(form), urls.home)
        : undefined,
    };
  }
}
