import { StarPunkError } from '#core/errors';
import { patternOf } from '#core/search';
import { comparePositions, indexNote, type NoteIndex } from './note-index.js';
import type { LabelCount, NoteFilter, NoteQuery, NoteStore, SearchQuery } from './note-store.js';
import type { Note } from './note.js';

interface Entry extends NoteIndex {
  id: number;
  note: Note;
}

/** A note store in memory. The file storage builds its index on it. */
export class MemoryNoteStore implements NoteStore {
  readonly #entries = new Map<number, Entry>();
  readonly #idByKey = new Map<string, number>();
  #sorted?: Entry[];
  #lastId = 0;
  #revision = 0;

  async save(note: Note): Promise<Note> {
    const isNext = note.version === (this.#entries.get(note.id)?.note.version ?? 0) + 1;
    if (isNext && this.put(note)) return note;
    throw new StarPunkError('conflict', 'The post has changed, or its address is taken.');
  }

  async purge(id: number): Promise<void> {
    this.remove(id);
  }

  async get(id: number): Promise<Note | undefined> {
    return structuredClone(this.#entries.get(id)?.note);
  }

  async findByKey(key: string): Promise<Note | undefined> {
    return this.get(this.#idByKey.get(key) ?? 0);
  }

  async list({ limit, offset = 0, oldestFirst, ...filter }: NoteQuery): Promise<Note[]> {
    const entries = this.#oldestFirst(filter);
    if (!oldestFirst) entries.reverse();
    return entries.slice(offset, offset + limit).map(({ note }) => structuredClone(note));
  }

  async search(
    phrases: string[][],
    { limit, offset = 0, prefixes = [], ...filter }: SearchQuery,
  ): Promise<Note[]> {
    const times = (terms: string, phrase: string[]): number =>
      ` ${terms} `.split(patternOf(phrase, prefixes)).length - 1;
    const scored = this.#oldestFirst(filter).flatMap(({ note, terms: { title, text } }) => {
      const scores = phrases.map((phrase) => 5 * times(title, phrase) + times(text, phrase));
      return scores.includes(0)
        ? []
        : { note, score: scores.reduce((a, b) => a + b) / Math.log(text.length + 50) };
    });
    const ranked = scored.reverse().sort((a, b) => b.score - a.score);
    return ranked.slice(offset, offset + limit).map(({ note }) => structuredClone(note));
  }

  async labels(prefix: string, filter: NoteFilter): Promise<LabelCount[]> {
    const counts = new Map<string, LabelCount>();
    for (const { label, name } of this.#oldestFirst(filter).flatMap((entry) => entry.labels)) {
      if (!label.startsWith(prefix)) continue;
      const seen = counts.get(label) ?? { label, name, count: 0 };
      counts.set(label, { ...seen, count: seen.count + 1 });
    }
    return [...counts.values()];
  }

  async lastId(): Promise<number> {
    return this.#lastId;
  }

  async revision(): Promise<number> {
    return this.#revision;
  }

  /** Stores a note whatever its version. Returns false, and stores nothing, if another note has one of its keys. */
  protected put(note: Note): boolean {
    const { id } = note;
    const index = indexNote(note);
    if (index.keys.some((key) => (this.#idByKey.get(key) ?? id) !== id)) return false;
    this.remove(id);
    this.#entries.set(id, { ...index, id, note: structuredClone(note) });
    for (const key of index.keys) this.#idByKey.set(key, id);
    this.#lastId = Math.max(this.#lastId, id);
    return true;
  }

  protected remove(id: number): void {
    for (const key of this.#entries.get(id)?.keys ?? []) this.#idByKey.delete(key);
    this.#entries.delete(id);
    this.#sorted = undefined;
    this.#revision++;
  }

  #oldestFirst(filter: NoteFilter): Entry[] {
    this.#sorted ??= [...this.#entries.values()].sort(comparePositions);
    return this.#sorted.filter((entry) => matches(entry, filter));
  }
}

function matches(
  entry: Entry,
  { listed, deleted, status, label, olderThan, newerThan }: NoteFilter,
): boolean {
  const { note } = entry;
  const isOwn = note.clientId !== undefined && note.clientId === listed?.orCreatedBy;
  return (
    (!listed || isOwn || (entry.listed && entry.time <= listed.at)) &&
    (deleted === undefined || deleted === Boolean(note.deleted)) &&
    (!status || status === note.status) &&
    (!label || entry.labels.some((own) => own.label === label)) &&
    (!olderThan || comparePositions(entry, olderThan) < 0) &&
    (!newerThan || comparePositions(entry, newerThan) > 0)
  );
}
