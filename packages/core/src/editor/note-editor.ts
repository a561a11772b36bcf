import { newSecret } from '#core/crypto';
import { hasCode } from '#core/errors';
import { isOpen, newNote, type Note } from '#core/notes';
import { formatTime } from '#core/time';
import { formIdOf, inputOf, typedValues, type EditorValues } from './editor-form.js';
import { FormSaver, type EditorOptions, type Saved } from './form-saver.js';
import { fingerprintsOf, mergeUntouched } from './note-form.js';
import { prefillOf } from './prefill.js';
import { linkIn } from './response-form.js';

/** Hidden fields that name the form, and describe the note as it was when the editor was filled. */
type EditorBaseline = Partial<
  Record<'form-id' | 'version' | 'format' | 'lineBreaks' | 'page' | 'was' | 'shown' | 'restore', string>
>;

/** All that the editor shows. */
export interface EditorState {
  /** Absent for a new note. */
  id?: number;
  values: EditorValues;
  basis: EditorBaseline;
  /** Readers can see the stored note. */
  isLive?: boolean;
  /** The fields hold what was typed, and not what is stored. */
  isUnsaved?: boolean;
  /** What somebody else saved in the meantime. */
  theirs?: EditorValues;
  /** Why the last save failed. */
  error?: string;
}

export function newFormId(): string {
  return newSecret().slice(0, 22);
}

/** Fills the editor, saves its form, and decides what happens when the note has changed elsewhere meanwhile. */
export class NoteEditor {
  readonly #saver: FormSaver;

  constructor(private readonly options: EditorOptions) {
    this.#saver = new FormSaver(options);
  }

  /** The editor for a new note, filled in as the query of its address asks. */
  openNew(query: URLSearchParams): EditorState {
    const page = query.get('page') === 'true' ? 'true' : undefined;
    return {
      values: { ...this.#saver.valuesOf(), ...prefillOf(query) },
      basis: { 'form-id': formIdOf(query, 'form') ?? newFormId(), page },
    };
  }

  async open(note: Note): Promise<EditorState> {
    const values = this.#saver.valuesOf(note, await this.options.slugs.factsOf(note));
    const basis = {
      'form-id': newFormId(),
      version: String(note.version),
      format: note.format,
      lineBreaks: note.lineBreaks?.toString(),
      page: note.page?.toString(),
      was: note.status,
      shown: fingerprintsOf(values),
    };
    return { id: note.id, values, basis, isLive: isOpen(note, this.options.clock()) };
  }

  /** The note with this id, or else the one that the form has made, if any. */
  noteOf(id: number | undefined, formId?: string): Promise<Note | undefined> {
    return this.#saver.noteOf(id, formId);
  }

  /** Saves the form. Rejects with the code `conflict` if a field that the editor showed has been changed elsewhere. */
  async save(id: number | undefined, form: URLSearchParams): Promise<Saved> {
    if (id !== undefined && form.has('restore')) await this.options.notes.restore(id);
    return this.#saver.save(id, form, false);
  }

  /** Saves the form as a draft. It never changes a published note, nor one that a later request has saved. */
  async autosave(id: number | undefined, form: URLSearchParams): Promise<Note> {
    const draft = new URLSearchParams(form);
    draft.set('status', 'draft');
    draft.delete('restore');
    return (await this.#saver.save(id, draft, true)).after;
  }

  /** Publishes a draft as it is stored. */
  publish(note: Note): Promise<Saved> {
    const form = new URLSearchParams({ status: 'published' });
    for (const uid of note.syndicateTo ?? []) form.append('syndicate-to', uid);
    return this.#saver.save(note.id, form, false);
  }

  /** The editor with what was typed. It tells nothing of the stored note unless it is given that. */
  asTyped(id: number | undefined, form: URLSearchParams, note?: Note): EditorState {
    const { version, format, lineBreaks, page, was, shown } = Object.fromEntries(form);
    return {
      id: note?.id ?? id,
      values: typedValues(form, this.#saver.valuesOf(note)),
      basis: { 'form-id': formIdOf(form) ?? newFormId(), version, format, lineBreaks, page, was, shown },
      isLive: note ? isOpen(note, this.options.clock()) : was === 'published',
      isUnsaved: true,
    };
  }

  /** The editor after a save that failed, set up so that saving again works and loses nobody's changes. */
  async afterFailure(
    id: number | undefined,
    form: URLSearchParams,
    error: unknown,
    message: string,
  ): Promise<EditorState> {
    const note = await this.noteOf(id, formIdOf(form)).catch(() => undefined);
    const typed = this.asTyped(id, form, note);
    if (hasCode(error, 'not_found')) {
      return {
        values: typed.values,
        basis: { 'form-id': typed.basis['form-id'], page: typed.basis.page },
        isUnsaved: true,
        error: 'This post has been deleted for good. Saving again makes a new one.',
      };
    }
    if (!note || !(note.deleted || hasCode(error, 'conflict'))) return { ...typed, error: message };

    const { values: theirs, basis: stored } = await this.open(note);
    const basis = { ...stored, 'form-id': typed.basis['form-id'] };
    const shown = form.get('shown') ?? fingerprintsOf(this.#saver.valuesOf());
    const merged = { ...typed, values: mergeUntouched(typed.values, theirs, shown), theirs };
    if (!note.deleted) return { ...merged, basis, error: message };
    const warning = 'This post was deleted in the meantime. Saving again restores it.';
    return { ...merged, basis: { ...basis, restore: 'yes' }, error: warning };
  }

  /** A note made of the fields, which is not stored. `undefined` while they are empty. */
  previewOf({ values, basis }: EditorState): Note | undefined {
    const { urls, clock, timeZone } = this.options;
    const blank = this.#saver.valuesOf();
    const { content, title, summary, tags, attachments, response } = values;
    const target = linkIn(values.target) ?? '';
    const visible = { ...blank, content, title, summary, tags, attachments, response, target };
    try {
      const input = inputOf(visible, blank, { properties: {} }, urls.home);
      input.format = basis.format === 'html' ? 'html' : 'markdown';
      input.lineBreaks = basis.lineBreaks !== 'false';
      return newNote(input, { slug: 'preview' }, formatTime(clock(), timeZone), timeZone);
    } catch (error) {
      if (hasCode(error, 'invalid_request')) return undefined;
      throw error;
    }
  }
}
