import { existsSync } from 'node:fs';
import { access, constants } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Note, NoteStore } from '#core/notes';
import type { Records, RecordStore } from '#core/records';
import type { Storage } from '#core/storage';
import { makeFolder } from '../disk/durable.js';
import { FolderLock } from '../disk/folder-lock.js';
import { HistoryFolder } from '../history/history-folder.js';
import { reconcile } from '../history/reconcile.js';
import { DeletedNotes } from './deleted-notes.js';
import { DATABASE_NOTICE, FolderNotices } from './folder-notices.js';
import { FolderWriter, type FolderParts } from './folder-writer.js';
import { Journal } from './journal.js';
import { conflictPathOf, placeOf, type Move, type NoteFiles } from './note-files.js';

export interface MarkdownFolderOptions {
  /** Gets the folders `history`, `trash` and `work`. */
  dataPath: string;
  /** `notes` in the data folder by default. */
  notesPath?: string;
  /** Writes all metadata into the files as well. */
  frontMatter?: boolean;
}

/** What the folder stores about itself. */
interface FolderState {
  /** When the folder was first found beside a new database. Files from before then may have been drafts. */
  databaseLostAt: number;
  /** No note with a higher id has been purged. */
  purgedUpTo?: number;
}

/** How many files show whether the notes folder is the right one, and not an empty mount point. */
const SAMPLE_SIZE = 20;

export function foldersOf({ dataPath, notesPath }: MarkdownFolderOptions): NoteFiles['folders'] {
  return {
    notes: resolve(notesPath ?? join(dataPath, 'notes')),
    trash: resolve(dataPath, 'trash'),
    work: resolve(dataPath, 'work'),
  };
}

export function historyOf({ dataPath }: MarkdownFolderOptions): HistoryFolder {
  return new HistoryFolder(resolve(dataPath, 'history'));
}

/** A storage whose notes are also files, with their history beside them. */
export class MarkdownFolder implements Storage {
  readonly notes: NoteStore;
  readonly records: Records;
  readonly files: NoteFiles;
  readonly history: HistoryFolder;
  readonly writer: FolderWriter;
  readonly notices: FolderNotices;
  readonly deleted: DeletedNotes;
  readonly #state: RecordStore<FolderState>;
  databaseLostAt = 0;
  /** Notes whose files were all missing at the start. */
  #missing: Note[] = [];

  private constructor(
    private readonly inner: Storage,
    private readonly parts: FolderParts,
    /** The folder has been used before, but the inner storage knows nothing of that. */
    readonly hasLostDatabase: boolean,
  ) {
    this.files = parts.files;
    this.history = parts.history;
    this.writer = new FolderWriter(parts);
    this.records = (collection) => inner.records(collection);
    this.#state = inner.records('folder');
    this.deleted = new DeletedNotes(inner.records('folder'));
    this.notes = this.#noteStore();
    this.notices = new FolderNotices(inner.records('folder'), this.notes);
  }

  /** With an `index`, the files are all there is: the inner storage's notes are that index. Call `start` next. */
  static async open(
    inner: Storage,
    parts: Pick<FolderParts, 'files' | 'history' | 'index'>,
  ): Promise<MarkdownFolder> {
    const { work } = parts.files.folders;
    const state = inner.records<FolderState>('folder');
    const isUsed = existsSync(join(work, 'journal')) || parts.history.exists;
    // Before any lock does it, which would not flush the new folders.
    await makeFolder(work);
    const isKnown = (await state.get('facts')) !== undefined;
    if (!isUsed && !isKnown) await state.update('facts', (stored) => stored ?? { databaseLostAt: 0 });
    const journal = await Journal.open<Move>(join(work, 'journal'));
    const lock = new FolderLock(join(work, 'notes-lock'));
    return new MarkdownFolder(inner, { ...parts, store: inner.notes, journal, lock }, isUsed && !isKnown);
  }

  /** Finishes what a crash left half done, and refills a new database from the history. */
  async start(): Promise<void> {
    // First: to a new database, every write in the journal would look as if it had never been committed.
    if (this.hasLostDatabase) await this.#refill();
    if (!this.parts.journal.isEmpty) await this.writer.exclusively(async () => {});
    this.databaseLostAt = (await this.#loadState()).databaseLostAt;
    await this.#checkNotesFolder();
    await this.rescueLateWrites();
  }

  collections(): Promise<string[]> {
    return this.inner.collections();
  }

  /** Writes a note's file again if it is missing, or not in the format that is now wanted. */
  async rewrite(note: Note): Promise<void> {
    await this.writer.save({ ...note, version: note.version + 1 });
  }

  /** Gives the store and the history what only the other has. Resolves with the number of notes that the store got. */
  reconcileHistory(signal?: AbortSignal): Promise<number> {
    return reconcile(this.parts.store, this.history, (work) => this.writer.exclusively(work), signal);
  }

  /** Brings back, as conflict copies, the files that somebody went on writing after they had been replaced. */
  rescueLateWrites(): Promise<void> {
    return this.files.retired.sweep(async (noteId) => {
      const path = (await this.notes.get(noteId))?.file?.path ?? 'rescued.md';
      return conflictPathOf(this.files.pathOf({ folder: 'notes', path }));
    });
  }

  async mayHaveBeenPurged(id: number): Promise<boolean> {
    const { purgedUpTo = 0 } = (await this.#state.get('facts')) ?? {};
    return id <= purgedUpTo && !(await this.notes.get(id));
  }

  async ping(): Promise<void> {
    await this.inner.ping();
    await access(`${this.files.folders.notes}/`, constants.W_OK).catch((cause: unknown) => {
      throw new Error('The notes folder is missing or cannot be written to.', { cause });
    });
    if (this.#missing.length > 0 && (await this.#areAllMissing(this.#missing))) {
      throw new Error(
        'The notes folder lacks the posts. Mount it, or write them again with "starpunk check --repair".',
      );
    }
    this.#missing = [];
    const lostDatabase = await this.notices.get(DATABASE_NOTICE);
    if (lostDatabase) throw new Error(lostDatabase.reason);
  }

  async close(): Promise<void> {
    await this.parts.lock.close();
    await this.parts.journal.close();
    await this.inner.close();
  }

  #noteStore(): NoteStore {
    const { store, index } = this.parts;
    const fresh = async <T>(read: () => Promise<T>): Promise<T> =>
      index?.isBehind ? this.writer.exclusively(read) : read();
    return {
      save: (note) => this.#save(note),
      purge: (id) => this.#purge(id),
      get: (id) => fresh(() => store.get(id)),
      findByKey: (key) => fresh(() => store.findByKey(key)),
      list: (query) => fresh(() => store.list(query)),
      search: (phrases, query) => fresh(() => store.search(phrases, query)),
      labels: (prefix, filter) => fresh(() => store.labels(prefix, filter)),
      lastId: () => fresh(() => store.lastId()),
      revision: () => fresh(() => store.revision()),
      noteHistory: {
        list: async (id) => this.history.replaced(id),
        replace: (id, versions) => this.writer.exclusively(() => this.history.replaceEarlier(id, versions)),
      },
    };
  }

  /** In this order, a crash never leaves a living note among the deleted ones. */
  async #save(note: Note): Promise<Note> {
    // Any other new note has an id that was never used.
    const mayHaveBeenDeleted = note.version > 1 || note.origin !== undefined || note.file !== undefined;
    if (!note.deleted && mayHaveBeenDeleted) await this.deleted.remove(note.id);
    const saved = await this.writer.save(note);
    // The write has happened. A purge makes up for it if this fails.
    if (saved.deleted) await this.#rememberDeleted(saved).catch(() => {});
    return saved;
  }

  #rememberDeleted(note: Note): Promise<void> {
    return this.deleted.add(note.id, [...this.history.all(note.id).map((version) => version.note), note]);
  }

  async #purge(id: number): Promise<void> {
    const note = await this.notes.get(id);
    if (!note) return;
    if (!(await this.deleted.has(id))) await this.#rememberDeleted(note);
    await this.#state.update(
      'facts',
      (state) => state && { ...state, purgedUpTo: Math.max(state.purgedUpTo ?? 0, id) },
    );
    await this.writer.purge(id);
  }

  /** Fills a new database from the history folder. */
  async #refill(): Promise<void> {
    const { store, index, history, lock } = this.parts;
    if (!index) await reconcile(store, history, (work) => lock.run(work));
  }

  async #loadState(): Promise<FolderState> {
    const known = await this.#state.get('facts');
    if (known?.purgedUpTo !== undefined) return known;
    // Nothing tells which notes were purged before now, so any id that has been used may have been.
    const state = { databaseLostAt: Date.now(), ...known, purgedUpTo: await this.notes.lastId() };
    await this.#state.update('facts', (stored) => ({ ...state, ...stored }));
    return state;
  }

  /** Makes the notes folder for a site without notes. For any other site, a missing one is a fault to report. */
  async #checkNotesFolder(): Promise<void> {
    const sample = await this.notes.list({ deleted: false, oldestFirst: true, limit: SAMPLE_SIZE });
    // Without a database and a history, only the ids that were given out tell of the notes.
    const mayHaveNotes =
      this.parts.index !== undefined && !this.history.exists && (await this.notes.lastId()) > 0;
    if (sample.length === 0 && !mayHaveNotes) await makeFolder(this.files.folders.notes);
    if (await this.#areAllMissing(sample)) this.#missing = sample;
  }

  async #areAllMissing(sample: Note[]): Promise<boolean> {
    const notes = await Promise.all(sample.map(({ id }) => this.notes.get(id)));
    const places = notes.flatMap((note) => (note && !note.deleted && placeOf(note)) || []);
    return places.length > 0 && !places.some((place) => existsSync(this.files.pathOf(place)));
  }
}
