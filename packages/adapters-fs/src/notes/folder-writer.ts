import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { sha256 } from '#core/access/secrets';
import { Batcher } from '#core/batcher';
import { StarPunkError } from '#core/errors';
import type { Note } from '#core/notes/note';
import type { NoteStore } from '#core/notes/note-store';
import { peekText } from '#core/text/decode-text';
import { explainDiskTrouble } from '../disk/disk-trouble.js';
import { temporaryName } from '../disk/durable.js';
import type { FolderLock } from '../disk/folder-lock.js';
import type { FolderIndex } from './folder-index.js';
import type { Journal } from './journal.js';
import { placeOf, type Move, type NoteFiles, type Place } from './note-files.js';

const GATHER_MS = 4;

/** One write, ready to go. Without a `move` it leaves the files alone. */
interface Plan<Result> {
  move?: Move;
  text?: string;
  commit: () => Promise<Result>;
}

/**
 * Changes the files and the inner store as one:
 *
 * 1. The journal records the intent, and the new bytes wait in temporary files.
 * 2. The inner store commits. This decides whether the write happened.
 * 3. The files are renamed into place, and the journal is cleared.
 *
 * Whoever next takes the lock and finds a journal finishes the committed writes and discards the others.
 * An inner store that is only an `index` of the files remembers no commit, so there the rename decides.
 */
export class FolderWriter {
  readonly #saves = new Batcher<Note, Note>(
    (notes) =>
      this.exclusively(async () => this.#carryOut(await Promise.all(notes.map((note) => this.#plan(note))))),
    () => sleep(GATHER_MS),
  );

  constructor(
    private readonly inner: NoteStore,
    private readonly files: NoteFiles,
    private readonly journal: Journal<Move>,
    private readonly lock: FolderLock,
    private readonly index?: FolderIndex,
  ) {}

  save(note: Note): Promise<Note> {
    return this.#saves.add(note);
  }

  purge(id: number): Promise<void> {
    return this.exclusively(async () => {
      const note = await this.inner.get(id);
      const move = note && { id, version: note.version, from: placeOf(note), staged: '' };
      const [outcome] = await this.#carryOut([{ move, commit: () => this.inner.purge(id) }]);
      if (outcome?.status === 'rejected') throw outcome.reason;
      if (note) await this.files.purgeReplaced(note);
    });
  }

  /** Runs while no write is under way or half done, in any process. */
  async exclusively<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await this.lock.run(async () => {
        if (!this.journal.isEmpty) await this.#replay();
        await this.index?.catchUp();
        return work();
      });
    } catch (error) {
      throw explainDiskTrouble(error);
    }
  }

  async #plan(wanted: Note): Promise<Plan<Note>> {
    const before = wanted.version > 1 ? await this.inner.get(wanted.id) : undefined;
    if (wanted.version !== (before?.version ?? 0) + 1) {
      return { commit: () => Promise.reject(new StarPunkError('conflict', 'The note has changed.')) };
    }
    // A file that the store does not know yet is one that the caller has read the note from.
    const isRead = wanted.file !== undefined && !isDeepStrictEqual(wanted.file, before?.file);
    const onDisk = isRead ? { ...(before ?? wanted), file: wanted.file } : before;
    const from =
      isRead && !before
        ? ({ folder: wanted.deleted ? 'trash' : 'notes', ...wanted.file } as Place)
        : onDisk && placeOf(onDisk);
    const text = this.files.textOf(wanted);
    const kept = { ...wanted, file: onDisk?.file };
    const stays =
      from &&
      this.files.pathOf(from) === this.files.pathOf(placeOf(kept)!) &&
      (!before || before.slug === wanted.slug);
    if (stays && (isRead ? await this.#namesNote(from, wanted) : this.#isCurrent(from, before!, text))) {
      return { commit: () => this.inner.save(kept) };
    }
    const path = this.files.pathFor(wanted, onDisk);
    const note = {
      ...wanted,
      file: { path, hash: sha256(text), ...(this.files.hasFrontMatter && { frontMatter: 'own' as const }) },
    };
    const move = { id: note.id, version: note.version, from, to: placeOf(note), staged: temporaryName() };
    return { move, text, commit: () => this.inner.save(note) };
  }

  /** Somebody's own file is left as they wrote it, unless it has to be able to stand in for the database. */
  async #namesNote(place: Place, { id, slug }: Note): Promise<boolean> {
    if (!this.files.hasFrontMatter) return true;
    const start = peekText((await this.files.read(place)) ?? Buffer.of());
    return new RegExp(`^---\\nstarpunk: \\d+\\nid: ${id}\\nslug: "?${slug}"?\\n`).test(start);
  }

  #isCurrent(place: Place, before: Note, text: string): boolean {
    const isWantedFormat = before.file?.frontMatter === (this.files.hasFrontMatter ? 'own' : undefined);
    return isWantedFormat && this.files.textOf(before) === text && existsSync(this.files.pathOf(place));
  }

  async #carryOut<Result>(plans: Plan<Result>[]): Promise<PromiseSettledResult<Result>[]> {
    const moves = plans.flatMap(({ move }) => move ?? []);
    if (moves.length === 0) return Promise.allSettled(plans.map(({ commit }) => commit()));

    await this.index?.announce(moves);
    this.journal.write(moves);
    // First, so that the disk is at work while the files are written.
    const flushing = this.journal.flush();
    const staging = Promise.allSettled(
      plans.map(async ({ move, text = '' }) => move && this.files.stage(move, text)),
    );
    await flushing.finally(() => staging);

    const outcomes = await Promise.allSettled(
      (await staging).map(async (staged, i) => {
        if (staged.status === 'rejected') throw explainDiskTrouble(staged.reason);
        return plans[i]!.commit();
      }),
    );

    const committed = plans.flatMap(({ move }, i) => (outcomes[i]?.status === 'fulfilled' && move) || []);
    try {
      for (const move of committed) this.files.place(move);
      for (const move of moves) if (!committed.includes(move)) await this.files.discard(move);
      await this.files.settle(committed);
      this.journal.clear();
    } catch (error) {
      // A database holds these writes now, and the journal will bring the files in line.
      if (!this.index) return outcomes;
      await this.index.reread(moves);
      throw error;
    }
    return outcomes;
  }

  async #replay(): Promise<void> {
    const committed: Move[] = [];
    for (const move of await this.journal.read()) {
      await this.files.discard(move);
      if (await (this.index ? this.#isOnDisk(move) : this.#redo(move))) committed.push(move);
    }
    await this.files.settle(committed);
    this.journal.clear();
  }

  async #isOnDisk({ to }: Move): Promise<boolean> {
    return to !== undefined && sha256((await this.files.read(to)) ?? '') === to.hash;
  }

  /** Says whether the write was committed. A power cut may have taken its staged file, so that is written anew. */
  async #redo(move: Move): Promise<boolean> {
    const note = await this.inner.get(move.id);
    if (!move.to) return !note;
    if (note?.version !== move.version || !isDeepStrictEqual(placeOf(note), move.to)) return false;
    const text = note.file?.frontMatter
      ? (await import('#core/documents/write-document')).writeDocument(note)
      : note.content;
    await this.files.stage(move, text);
    this.files.place(move);
    return true;
  }
}
