import { randomUUID } from 'node:crypto';
import type { Clock } from '#core/clock';
import {
  forwardingStore,
  NoteReader,
  positionAt,
  publishedAt,
  type NoteChange,
  type NoteStore,
} from '#core/notes';
import type { RecordStore } from '#core/records';
import type { Storage } from '#core/storage';
import type { Assets } from '#views';
import { changeOfNote, changeOfRecord, type Change } from './topics.js';
import { WriteCount } from './write-count.js';

const CHECK_EVERY_MS = 400;

/** Is given nothing if any page may have changed. */
export type ChangeListener = (change?: Change) => void;

/**
 * Tells caches what has changed on the public pages. It knows of this process's writes at once and in detail. Of
 * another process's it learns soon, and only that there were some.
 */
export class SiteChanges {
  /** When anything last changed. */
  changedAt = 0;
  readonly #listeners: ChangeListener[] = [];
  readonly #noteWrites = new WriteCount();
  /** Holds a random value that each write of a shown record replaces, on whichever node. */
  readonly #stamps: RecordStore<string>;
  #stamp?: string;
  #customStyle?: string;
  /** When the next scheduled note appears. */
  #nextScheduled = -Infinity;
  #checkedAt = -Infinity;
  #pendingCheck?: Promise<boolean>;

  constructor(
    private readonly storage: Storage,
    private readonly assets: Assets,
    private readonly clock: Clock,
  ) {
    this.#stamps = storage.records('site');
  }

  onChange(listener: ChangeListener): void {
    this.#listeners.push(listener);
  }

  /** Whether the listeners are up to date. If not, call `check`. */
  get isCurrent(): boolean {
    return performance.now() - this.#checkedAt < CHECK_EVERY_MS && this.clock() < this.#nextScheduled;
  }

  /** Asks the storage what others have changed. Resolves with `false` if it is down: use no cache then. */
  check(): Promise<boolean> {
    this.#pendingCheck ??= this.#check()
      .then(
        () => true,
        () => false,
      )
      .finally(() => {
        this.#pendingCheck = undefined;
      });
    return this.#pendingCheck;
  }

  /** The store to write notes to, so that those writes are not taken for another process's. */
  notes(): NoteStore {
    const store = this.storage.notes;
    return forwardingStore(store, {
      save: (note) => this.#noteWrites.count(() => store.save(note)),
      purge: (id) => this.#noteWrites.count(() => store.purge(id)),
    });
  }

  /** Call it after each write of a note. */
  noteChanged(change: NoteChange): void {
    const time = change.after && publishedAt(change.after);
    if (time && time > this.clock()) this.#nextScheduled = Math.min(this.#nextScheduled, time);
    this.#announce(changeOfNote(change));
  }

  /** Opens a collection that public pages show. Each write to it is announced, on every node. */
  records<T>(collection: string): RecordStore<T> {
    const store = this.storage.records<T>(collection);
    const announcing = async <Result>(key: string, write: Promise<Result>): Promise<Result> => {
      const result = await write;
      await this.#renewStamp().finally(() => this.#announce(changeOfRecord(collection, key)));
      return result;
    };
    return {
      get: (key) => store.get(key),
      getMany: (keys) => store.getMany(keys),
      list: (prefix) => store.list(prefix),
      put: (key, value) => announcing(key, store.put(key, value)),
      update: (key, change) => announcing(key, store.update(key, change)),
      delete: (key) => announcing(key, store.delete(key)),
    };
  }

  async #renewStamp(): Promise<void> {
    await this.#stamps.update('changed', (stored) => {
      if (stored !== this.#stamp) this.#announce();
      this.#stamp = randomUUID();
      return this.#stamp;
    });
  }

  async #check(): Promise<void> {
    const startedAt = performance.now();
    const stamp = await this.#stamps.get('changed');
    const customStyle = this.assets.href('custom.css');
    const hasForeignNotes = await this.#noteWrites.hasForeignWrites(() => this.storage.notes.revision());
    const isNoteDue = this.clock() >= this.#nextScheduled;
    if (hasForeignNotes || isNoteDue || stamp !== this.#stamp || customStyle !== this.#customStyle) {
      this.#stamp = stamp;
      this.#customStyle = customStyle;
      await this.#startAfresh();
    }
    this.#checkedAt = startedAt;
  }

  async #startAfresh(): Promise<void> {
    const now = positionAt(this.clock());
    this.#announce();
    this.#nextScheduled = Infinity;
    try {
      const [next] = await this.storage.notes.list({ newerThan: now, oldestFirst: true, limit: 1 });
      // Pages are not indexed under their dates.
      const pages = await new NoteReader(this.storage.notes, this.clock, 'owner').pages();
      const times = [next ?? [], pages].flat().map(publishedAt);
      this.#nextScheduled = Math.min(this.#nextScheduled, ...times.filter((time) => time > now.time));
    } catch (error) {
      this.#nextScheduled = -Infinity;
      throw error;
    }
  }

  #announce(change?: Change): void {
    this.changedAt = this.clock();
    for (const listener of this.#listeners) listener(change);
  }
}
