import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Batcher } from '#core/concurrency';
import { sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { Note, NoteStore } from '#core/notes';
import { explainDiskError } from '../disk/disk-trouble.js';
import type { FolderLock } from '../disk/folder-lock.js';
import type { HistoryFolder } from '../history/history-folder.js';
import type { FolderIndex } from './folder-index.js';
import type { Journal } from './journal.js';
import { isPurge, placeOf, type Move, type NoteFiles, type Place } from './note-files.js';
import { planWrite, type WritePlan } from './write-plan.js';

/** How long a batch of writes waits for more to join it. */
const GATHER_MS = 4;

export interface FolderParts {
  /** The database, or else `index`. */
  store: NoteStore;
  /** Given if there is no database. */
  index?: FolderIndex;
  files: NoteFiles;
  history: HistoryFolder;
  journal: Journal<Move>;
  lock: FolderLock;
}

/**
 * Changes a note's file, its history and the store as one:
 *
 * 1. The journal records the intent, and the new bytes wait in temporary files.
 * 2. The database commits, which decides whether the write happened. Without one, the history decides.
 * 3. The files are renamed into place, and the journal is cleared.
 *
 * Whoever next takes the lock and finds a journal finishes the committed writes and discards the others.
 */
export class FolderWriter {
  readonly #saves = new Batcher<Note, Note>(
    (notes) => this.exclusively(() => this.#saveAll(notes)),
    () => sleep(GATHER_MS),
  );

  constructor(private readonly parts: FolderParts) {}

  save(note: Note): Promise<Note> {
    return this.#saves.add(note);
  }

  purge(id: number): Promise<void> {
    const { store, index, files, history, journal } = this.parts;
    return this.exclusively(async () => {
      const note = await store.get(id);
      if (!note) return;
      const move = { id, version: note.version, from: placeOf(note), staged: '' };
      await index?.announce([id]);
      journal.write([move]);
      await journal.flush();
      await store.purge(id);
      await history.remove(id);
      await files.settle([move]);
      await files.purgeCopies(note);
      journal.clear();
    });
  }

  /** Runs while no write is under way or half done, in any process. */
  async exclusively<T>(work: () => Promise<T>): Promise<T> {
    const { index, journal, lock } = this.parts;
    try {
      return await lock.run(async () => {
        if (!journal.isEmpty) await this.#replay();
        await index?.catchUp();
        return work();
      });
    } catch (error) {
      throw explainDiskError(error);
    }
  }

  async #saveAll(notes: Note[]): Promise<PromiseSettledResult<Note>[]> {
    const { store, index, journal } = this.parts;
    const plans = await this.#plan(notes);
    const moves = plans.flatMap((plan) => plan?.move ?? []);

    await index?.announce(moves.map(({ id }) => id));
    journal.write(moves);
    // First, so that the disk is at work while the files are written.
    const flushing = journal.flush();
    const staging = Promise.allSettled(plans.map((plan) => this.#stage(plan)));
    await flushing.finally(() => staging);

    const outcomes = await Promise.allSettled(
      (await staging).map(async (staged) => {
        if (staged.status === 'rejected') throw explainDiskError(staged.reason);
        return store.save(staged.value);
      }),
    );

    const committed = plans.flatMap((plan, i) =>
      plan && outcomes[i]?.status === 'fulfilled' ? plan.move : [],
    );
    try {
      await this.#place(committed);
      for (const move of moves) if (!committed.includes(move)) await this.#discard(move);
      journal.clear();
    } catch (error) {
      // A database holds these writes now, and the journal will bring the files in line.
      if (!index) return outcomes;
      index.reread(moves.map(({ id }) => id));
      throw error;
    }
    return outcomes;
  }

  /** A plan for each note, or undefined for one that is not the next version. */
  async #plan(notes: Note[]): Promise<(WritePlan | undefined)[]> {
    const { store, files, history } = this.parts;
    const storedNotes = await Promise.all(
      notes.map(async ({ id, version }) => (version > 1 ? store.get(id) : undefined)),
    );
    // A note from before there was a history gets one before it changes.
    await history.keep(storedNotes.filter((before) => before !== undefined));
    return notes.map((note, i) => {
      const isNext = note.version === (storedNotes[i]?.version ?? 0) + 1;
      return isNext ? planWrite(files, note, storedNotes[i]) : undefined;
    });
  }

  /** Writes the note's file and its version under temporary names. Resolves with the note to commit. */
  async #stage(plan: WritePlan | undefined): Promise<Note> {
    if (!plan) throw new StarPunkError('conflict', 'The post has changed.');
    const { files, history } = this.parts;
    const staging = [files.stage(plan.move, plan.text), history.stage(plan.note, plan.move.staged)];
    // Both have to be over before anything cleans up after one that failed.
    await Promise.allSettled(staging);
    await Promise.all(staging);
    return plan.note;
  }

  async #place(moves: Move[]): Promise<void> {
    const { index, files, history } = this.parts;
    for (const { id, staged } of moves) history.place(id, staged);
    const flushing = history.flush(moves.map(({ id }) => id));
    // Where the history decides, no note file may get ahead of it.
    if (index) await flushing;
    const placing = async (): Promise<void> => {
      for (const move of moves) files.place(move);
      await files.settle(moves);
    };
    await Promise.all([flushing, placing()]);
  }

  async #discard(move: Move): Promise<void> {
    await this.parts.files.discard(move);
    await this.parts.history.discard(move.staged);
  }

  /** Finishes the committed writes in a journal that a crash left, and discards the others. */
  async #replay(): Promise<void> {
    const { index, files, journal } = this.parts;
    const moves = await journal.read();
    const committed: Move[] = [];
    for (const move of moves) {
      await this.#discard(move);
      if (await this.#redo(move)) committed.push(move);
    }
    await files.settle(committed);
    index?.reread(moves.map(({ id }) => id));
    journal.clear();
  }

  /**
   * Finishes a write if it was committed, and says whether it was. A power cut may have taken its staged files, so
   * they are written anew.
   */
  async #redo(move: Move): Promise<boolean> {
    const { store, index, files, history } = this.parts;
    const note = index ? history.latest(move.id) : await store.get(move.id);
    if (isPurge(move)) {
      if (!note) await history.remove(move.id);
      return !note;
    }
    // Data format 1 had no history. Without a database, the note's own file decided.
    if (!note) return index !== undefined && (await this.#isOnDisk(move.to));
    if (note.version !== move.version || (move.to && !isDeepStrictEqual(placeOf(note), move.to))) {
      return false;
    }

    await history.keep([note]);
    if (!move.to || (await this.#isOnDisk(move.to))) return true;
    const documents = note.file?.frontMatter ? await import('#core/documents') : undefined;
    await files.stage(move, documents?.writeDocument(note) ?? note.content);
    files.place(move);
    return true;
  }

  async #isOnDisk(place: Place | undefined): Promise<boolean> {
    const bytes = place && (await this.parts.files.read(place));
    return bytes !== undefined && sha256(bytes) === place?.hash;
  }
}
