import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { hasCode, invalid, StarPunkError } from '#core/errors';
import type { Log } from '#core/log';
import {
  applyInput,
  checkVersion,
  newNote,
  originKey,
  publishedAt,
  type Note,
  type NoteInput,
  type NoteService,
  type NoteStore,
} from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { formatTime } from '#core/time';
import type { Autosaves } from './autosaves.js';
import { isHeldBack, type DraftSlugs, type SlugFacts } from './draft-slugs.js';
import {
  formIdOf,
  inputOf,
  originOfForm,
  typedValues,
  valuesOfNote,
  type EditorValues,
} from './editor-form.js';
import { overtaken, type FormLog } from './form-log.js';
import { fingerprintsOf } from './note-form.js';

export interface EditorOptions {
  notes: NoteService;
  /** Only to look notes up by their keys. */
  store: NoteStore;
  slugs: DraftSlugs;
  forms: FormLog;
  autosaves: Autosaves;
  urls: SiteUrls;
  /** It can change while the site runs. */
  readonly timeZone: string;
  /** Whether the editor has boxes to tick for cross-posting. */
  offersSyndication: boolean;
  clock: Clock;
  log: Log;
}

/** A new note has no `before`. */
export interface Saved {
  before?: Note;
  after: Note;
}

/** One request to save. */
interface Submission {
  form: URLSearchParams;
  formId?: string;
  sequence: number;
  isAutosave: boolean;
}

/** A write that has been checked. It rejects with the code `conflict` if another got there first. */
type Write = () => Promise<Note>;

const MAX_ATTEMPTS = 20;

/** Saves the editor's form. One form is one note, however often and in whatever order its requests arrive. */
export class FormSaver {
  constructor(private readonly options: EditorOptions) {}

  /** The note with this id, or else the one that the form has made, if any. */
  async noteOf(id: number | undefined, formId?: string): Promise<Note | undefined> {
    const { notes, store } = this.options;
    if (id !== undefined) return notes.as('owner').get(id);
    return formId ? store.findByKey(originKey(originOfForm(formId))) : undefined;
  }

  /** The fields as the editor shows them. An address that may still change is left empty. */
  valuesOf(note?: Note, facts?: SlugFacts): EditorValues {
    const values = valuesOfNote(note, { home: this.options.urls.home, timeZone: this.options.timeZone });
    return facts?.isAutomatic ? { ...values, slug: '' } : values;
  }

  /** Rejects with the code `conflict` if a field that the editor showed has been changed elsewhere. */
  async save(id: number | undefined, form: URLSearchParams, isAutosave: boolean): Promise<Saved> {
    const formId = formIdOf(form);
    if (isAutosave && !formId) throw invalid('An autosave has to name its form.');
    const sequence = Number(/^\d{1,15}$/.exec(form.get('sequence') ?? '')?.[0] ?? 0);
    const submission = { form, formId, sequence, isAutosave };
    for (let attempt = 1; ; attempt++) {
      const before = await this.noteOf(id, formId);
      const write = await (before
        ? this.#prepareUpdate(before, submission)
        : this.#prepareCreate(submission));
      try {
        const saved = { before, after: await write() };
        await this.#remember(saved, submission);
        return saved;
      } catch (error) {
        if (!hasCode(error, 'conflict') || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  async #prepareCreate(submission: Submission): Promise<Write> {
    const { notes, slugs, timeZone } = this.options;
    const { form, formId, isAutosave } = submission;
    const input = { ...this.#inputOf(form, this.valuesOf()), page: form.has('page') };
    const expected = newNote(input, {}, this.#now(), timeZone);
    await this.#announce(submission, expected, 1);
    const origin = formId && originOfForm(formId);
    if (!isAutosave || input.slug) return () => notes.create(input, { origin });
    // The empty list says that nobody chose this slug.
    return () => notes.create({ ...input, slug: slugs.provisional(expected) }, { origin, formerSlugs: [] });
  }

  async #prepareUpdate(note: Note, submission: Submission): Promise<Write> {
    const { notes, slugs, timeZone } = this.options;
    const { form } = submission;
    const facts = await slugs.factsOf(note);
    const shown = this.valuesOf(note, facts);
    checkStatus(note, submission);
    if (!form.has('restore')) await this.#checkUnchanged(note, shown, submission);

    const input = this.#inputOf(form, shown, note);
    const isDateCleared = input.published === '' && !this.#wasDatedUnseen(note, submission);
    if (isDateCleared) input.published = this.#now();
    const expected = applyInput(note, input, this.#now(), timeZone);
    const undated = isDateCleared && expected.status === 'draft';
    const { slug, newFeedId } = await this.#addressOf(note, expected, facts, submission);
    await this.#announce(submission, undated ? { ...expected, undated } : expected, note.version + 1);
    return () => notes.update(note.id, { ...input, slug }, { ifVersion: note.version, newFeedId, undated });
  }

  #inputOf(form: URLSearchParams, shown: EditorValues, note?: Note): NoteInput {
    const { urls, offersSyndication } = this.options;
    const typed = typedValues(form, shown);
    const input = inputOf(typed, shown, note ?? { properties: {} }, urls.home);
    return offersSyndication && !form.has('page') ? { ...input, syndicateTo: typed.syndicateTo } : input;
  }

  /**
   * Rejects if saving would undo a change that the form knows nothing of. A change to something that the editor does
   * not show, such as a cross-post's address, is no conflict.
   */
  async #checkUnchanged(note: Note, current: EditorValues, submission: Submission): Promise<void> {
    const { form, formId, isAutosave } = submission;
    const version = Number(form.get('version')) || 0;
    if (!formId && version === 0) return;

    const writes = formId ? await this.options.forms.writesOf(formId) : [];
    const unseen = writes.filter((write) => write.version > version && write.version <= note.version);
    if (isAutosave && unseen.some((write) => !write.isAutosave)) throw overtaken();
    const state = this.#stateOf(note);
    if (unseen.some((write) => write.state === state)) return;

    const { syndicateTo, ...fields } = current;
    const known = `${form.get('shown')} ${fingerprintsOf(typedValues(form, current))}`;
    const fingerprints = fingerprintsOf(fields).split(' ');
    if (!fingerprints.every((fingerprint) => known.includes(fingerprint))) checkVersion(note, version);
  }

  /** Whether the date field is empty only because the form is from before the note was published. */
  #wasDatedUnseen(note: Note, { form, formId }: Submission): boolean {
    const hasAppeared = note.status === 'published' && publishedAt(note) <= this.options.clock();
    return hasAppeared && formId !== undefined && form.get('was') !== 'published';
  }

  /** The slug to save. A draft that is being published takes that of its title, unless one was chosen. */
  async #addressOf(
    note: Note,
    next: Note,
    { wasPublic, isAutomatic }: SlugFacts,
    { form, formId }: Submission,
  ): Promise<{ slug: string; newFeedId: boolean }> {
    const { slugs } = this.options;
    const typed = form.get('slug')?.trim();
    // A form without an id sends the present slug back, whether anybody chose it or not.
    const isChosen = next.slug !== note.slug || Boolean(formId && isAutomatic && typed);
    const isLeftOpen = isAutomatic || (formId !== undefined && typed === '');
    const isFirstPublish = !wasPublic && isHeldBack(note) && !isHeldBack(next);
    const wanted = isFirstPublish && isLeftOpen && !isChosen ? slugs.fromTitle(next) : next.slug;
    const slug = (await slugs.standsInFor(note, wanted)) ? note.slug : wanted;
    const hasMoved = slug !== note.slug || (isFirstPublish && note.formerSlugs.length > 0);
    return { slug, newFeedId: !wasPublic && (isChosen || hasMoved) };
  }

  async #announce({ formId, sequence, isAutosave }: Submission, note: Note, version: number): Promise<void> {
    const write = { version, state: this.#stateOf(note), isAutosave };
    if (formId) await this.options.forms.begin(formId, sequence, write);
  }

  /** The note is saved by now, so a failure here must not make it look as if it were not. */
  async #remember({ before, after }: Saved, { formId, sequence, isAutosave }: Submission): Promise<void> {
    const { forms, autosaves, log } = this.options;
    try {
      if (!isAutosave || after.version !== before?.version) await autosaves.record(after, isAutosave);
      if (formId && sequence) await forms.finish(formId, sequence);
    } catch (err) {
      log.warn({ err }, 'A post was saved, but the editor could not note how');
    }
  }

  /** A hash of the fields, without those that the site fills in by itself during or after a save. */
  #stateOf(note: Note): string {
    const { slug, syndicateTo, ...fields } = this.valuesOf(note);
    return sha256(JSON.stringify(fields));
  }

  #now(): string {
    return formatTime(this.options.clock(), this.options.timeZone);
  }
}

/** Keeps a form that still shows a draft from taking a published post back. */
function checkStatus(note: Note, { form, formId, isAutosave }: Submission): void {
  if (note.deleted) throw invalid('This post has been deleted.');
  const savesDraft = formId && form.get('status') === 'draft' && form.get('was') !== 'published';
  if (note.status === 'published' && (isAutosave || savesDraft)) {
    const how = note.visibility === 'private' ? 'saved privately' : 'published';
    throw new StarPunkError('conflict', `This post has been ${how} in the meantime.`);
  }
}
