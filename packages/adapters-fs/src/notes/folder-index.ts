import { setImmediate } from 'node:timers/promises';
import { everyNote, MemoryNoteStore, type Note } from '#core/notes';
import type { HistoryFolder } from '../history/history-folder.js';
import { ChangeLog } from './change-log.js';

/** The notes of a storage without a database: the current versions from the history folder, in memory. */
export class FolderIndex extends MemoryNoteStore {
  readonly #log: ChangeLog<{ id: number }>;
  /** The highest id that has been used, by a purged note too. */
  #highestId = 0;
  #isReading = false;

  constructor(
    private readonly versions: HistoryFolder,
    logPath: string,
  ) {
    super();
    this.#log = new ChangeLog(logPath);
  }

  get isBehind(): boolean {
    return this.#isReading || this.#log.hasUnread;
  }

  override async lastId(): Promise<number> {
    return Math.max(this.#highestId, await super.lastId());
  }

  /** Keeps new notes from getting an id that is, or was, in use. */
  reserveId(id: number): void {
    this.#highestId = Math.max(this.#highestId, id);
  }

  override async purge(id: number): Promise<void> {
    // From now on, only the log knows that this id has been used.
    this.#log.flush();
    await super.purge(id);
  }

  /** Reads what other processes have written; the first time, everything. Like the next two, it needs the lock. */
  async catchUp(): Promise<void> {
    if (!this.isBehind) return;
    const { entries, isNew } = this.#log.read();
    for (const { id } of entries) this.reserveId(id);
    // Until this is done, readers have to wait for the lock.
    this.#isReading = true;
    try {
      if (isNew) await this.#readAll();
      else this.reread(entries.map(({ id }) => id));
    } catch (error) {
      this.#log.close();
      throw error;
    } finally {
      this.#isReading = false;
    }
  }

  /** Tells other processes which notes are about to change. */
  async announce(ids: number[]): Promise<void> {
    const entries = ids.map((id) => ({ id }));
    this.#log.append(entries, { id: await this.lastId() });
  }

  /** Loads these notes again from the history folder. */
  reread(ids: number[]): void {
    const notes = [...new Set(ids)].flatMap((id) => this.versions.latest(id) ?? []);
    this.#replace(ids, notes);
  }

  close(): void {
    this.#log.close();
  }

  async #readAll(): Promise<void> {
    const known: number[] = [];
    for await (const { id } of everyNote(this)) known.push(id);
    const found: Note[] = [];
    for (const id of await this.versions.ids()) {
      this.reserveId(id);
      const note = this.versions.latest(id);
      if (note) found.push(note);
      await setImmediate();
    }
    this.#replace(known, found);
  }

  #replace(ids: number[], notes: Note[]): void {
    for (const id of ids) this.remove(id);
    for (const note of notes) this.put(note);
  }
}
