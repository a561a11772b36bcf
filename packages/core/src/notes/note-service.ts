import { isDeepStrictEqual } from 'node:util';
import type { Clock } from '../clock.js';
import { hasCode, invalid, StarPunkError } from '../errors.js';
import type { Log } from '../log.js';
import { plainText } from '../rendering/plain-text.js';
import { slugKey } from './note-index.js';
import { applyInput, type NoteInput } from './note-input.js';
import { NoteReader } from './note-reader.js';
import type { NoteStore } from './note-store.js';
import { titleOf, type Note } from './note.js';
import { derivedSlug, isReserved, withSuffix } from './slug.js';
import { formatTime } from './time.js';
import type { Viewer } from './visibility.js';

/** A created note has no `before`, and a purged one no `after`. */
export interface NoteChange {
  before?: Note;
  after?: Note;
}

export type NoteListener = (change: NoteChange) => void | Promise<void>;

export interface NoteServiceOptions {
  store: NoteStore;
  clock: Clock;
  /** An IANA name; UTC by default. */
  timeZone?: string;
  /** Hears of listeners that fail. */
  log?: Log;
}

// A lost race means that another writer got through, so only a broken store uses these up.
const MAX_ATTEMPTS = 200;

/** The one way to write notes. */
export class NoteService {
  readonly #store: NoteStore;
  readonly #clock: Clock;
  readonly #timeZone: string;
  readonly #log?: Log;
  readonly #listeners = new Set<NoteListener>();
  readonly #turns = new Map<number, Promise<unknown>>();
  #lastId = 0;

  constructor({ store, clock, timeZone = 'UTC', log }: NoteServiceOptions) {
    this.#store = store;
    this.#clock = clock;
    this.#timeZone = timeZone;
    this.#log = log;
  }

  /** The notes as this viewer may see them. */
  as(viewer: Viewer): NoteReader {
    return new NoteReader(this.#store, this.#clock, viewer);
  }

  /**
   * Calls the listener after each durable write, and returns a function that stops it. The write waits for
   * its listeners, but does not fail with them.
   */
  onChange(listener: NoteListener): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async create(input: NoteInput, { clientId }: { clientId?: string } = {}): Promise<Note> {
    const now = this.#now();
    const note = applyInput(blankNote(now, clientId), input, now, this.#timeZone);
    if (input.published) note.undated = undefined;
    const wanted = note.slug || derivedSlug(titleOf(note) ?? plainText(note), note.published);
    const after = await retrying(async () => {
      const [slug, storedId] = await Promise.all([this.#freeSlug(wanted), this.#store.lastId()]);
      this.#lastId = Math.max(this.#lastId, storedId) + 1;
      return this.#store.save({ ...note, id: this.#lastId, slug });
    });
    await this.#announce({ after });
    return after;
  }

  /**
   * Given a function, applies its result to the very note that it was shown, so that concurrent updates
   * never lose each other; it may run more than once. With `ifVersion`, rejects with the code `conflict`
   * when the note has moved on.
   */
  update(
    id: number,
    input: NoteInput | ((note: Note) => NoteInput),
    { ifVersion }: { ifVersion?: number } = {},
  ): Promise<Note> {
    return this.#change(id, async (note) => {
      if (note.deleted) throw invalid('This note is deleted. Restore it first.');
      checkVersion(note, ifVersion);
      const now = this.#now();
      const wishes = typeof input === 'function' ? input(note) : input;
      const next = applyInput(note, wishes, now, this.#timeZone);
      if (isDeepStrictEqual(asJson(next), asJson(note))) return note;
      // What nobody could read yet has not been updated in a reader's eyes.
      if (note.status === 'published' && next.updated === note.updated) next.updated = now;
      if (next.slug === note.slug) return next;
      const formerSlugs = [...new Set([...note.formerSlugs, note.slug])];
      return { ...next, formerSlugs, slug: await this.#freeSlug(next.slug, id) };
    });
  }

  /** Moves a note to the trash, from where `restore` brings it back. */
  delete(id: number, { ifVersion }: { ifVersion?: number } = {}): Promise<Note> {
    return this.#change(id, async (note) => {
      checkVersion(note, ifVersion);
      return note.deleted ? note : { ...note, deleted: this.#now() };
    });
  }

  restore(id: number): Promise<Note> {
    return this.#change(id, async (note) => (note.deleted ? { ...note, deleted: undefined } : note));
  }

  /** Removes a deleted note for good. */
  async purge(id: number): Promise<void> {
    const before = await this.#inTurn(id, async () => {
      const note = await this.as('owner').get(id);
      if (!note.deleted) throw invalid('Only a deleted note can be purged.');
      await this.#store.purge(id);
      return note;
    });
    await this.#announce({ before });
  }

  async #change(id: number, change: (note: Note) => Promise<Note>): Promise<Note> {
    const { before, after } = await this.#inTurn(id, async () => {
      for (let attempt = 1; ; attempt++) {
        const before = await this.as('owner').get(id);
        const next = await change(before);
        if (next === before) return { before, after: before };
        try {
          return { before, after: await this.#store.save({ ...next, version: before.version + 1 }) };
        } catch (error) {
          if (!mayRetry(error, attempt)) throw error;
        }
      }
    });
    if (after !== before) await this.#announce({ before, after });
    return after;
  }

  /** Writes to one note wait for each other here, so that only other processes can race with them. */
  async #inTurn<T>(id: number, write: () => Promise<T>): Promise<T> {
    const turn = (this.#turns.get(id) ?? Promise.resolve()).then(write, write);
    this.#turns.set(id, turn);
    try {
      return await turn;
    } finally {
      if (this.#turns.get(id) === turn) this.#turns.delete(id);
    }
  }

  async #freeSlug(slug: string, id?: number): Promise<string> {
    const holder = await this.#store.findByKey(slugKey(slug));
    return isReserved(slug) || (holder && holder.id !== id) ? withSuffix(slug) : slug;
  }

  async #announce(change: NoteChange): Promise<void> {
    await Promise.all(
      [...this.#listeners].map(async (listener) => {
        try {
          await listener(change);
        } catch (err) {
          this.#log?.error({ err }, 'A listener to note changes failed');
        }
      }),
    );
  }

  #now(): string {
    return formatTime(this.#clock(), this.#timeZone);
  }
}

function blankNote(published: string, clientId?: string): Note {
  return {
    id: 0,
    version: 1,
    slug: '',
    formerSlugs: [],
    type: 'h-entry',
    content: '',
    format: 'markdown',
    contentHash: '',
    status: 'published',
    visibility: 'public',
    published,
    undated: true,
    properties: {},
    clientId,
  };
}

function checkVersion(note: Note, expected = note.version): void {
  if (expected !== note.version)
    throw new StarPunkError('conflict', 'This note was changed elsewhere in the meantime.');
}

async function retrying<T>(write: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await write();
    } catch (error) {
      if (!mayRetry(error, attempt)) throw error;
    }
  }
}

function mayRetry(error: unknown, attempt: number): boolean {
  return hasCode(error, 'conflict') && attempt < MAX_ATTEMPTS;
}

function asJson(note: Note): unknown {
  return JSON.parse(JSON.stringify(note));
}
