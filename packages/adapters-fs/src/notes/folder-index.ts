import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { sha256 } from '#core/access/secrets';
import { readFields } from '#core/documents/read-fields';
import { splitFrontMatter } from '#core/documents/split-front-matter';
import { everyNote } from '#core/notes/every-note';
import { MemoryNoteStore } from '#core/notes/memory-note-store';
import type { Note } from '#core/notes/note';
import { newNote } from '#core/notes/note-input';
import { formatTime } from '#core/notes/time';
import { peekText } from '#core/text/decode-text';
import { noteFilesIn } from '../live/differences.js';
import { ChangeLog } from './change-log.js';
import { homeOf, placeOf, type Location, type Move, type NoteFiles } from './note-files.js';

type Touch = Pick<Move, 'id'> & { from?: Location; to?: Location };

/**
 * The notes that the files' own front matter describes, in memory. Other files are left for the live folder to
 * take in. Files hold no version, so a note's count starts from its file's time.
 */
export class FolderIndex extends MemoryNoteStore {
  readonly #log: ChangeLog<Touch>;
  /** Counts the ids of purged notes and of files that cannot be read. */
  #highestId = 0;
  #isReading = false;

  constructor(
    private readonly files: NoteFiles,
    logPath: string,
    private readonly timeZone: string,
  ) {
    super();
    this.#log = new ChangeLog(logPath);
  }

  get isBehind(): boolean {
    return this.#isReading || this.#log.hasNews;
  }

  override async lastId(): Promise<number> {
    return Math.max(this.#highestId, await super.lastId());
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
    for (const { id } of entries) this.#highestId = Math.max(this.#highestId, id);
    // Until this is done, readers have to wait for the lock.
    this.#isReading = true;
    try {
      await (isNew ? this.#readAll() : this.reread(entries));
    } catch (error) {
      this.#log.close();
      throw error;
    } finally {
      this.#isReading = false;
    }
  }

  /** Comes before the files change. */
  async announce(moves: Touch[]): Promise<void> {
    this.#log.append(moves, { id: await this.lastId() });
  }

  async reread(touches: Touch[]): Promise<void> {
    const found = new Map<number, Note | undefined>();
    for (const { id, from, to } of touches) {
      const known = await this.get(id);
      for (const place of [to, from, known && placeOf(known)]) {
        if (!place || found.get(id)) continue;
        const note = await this.#read(place);
        found.set(id, note?.id === id ? note : undefined);
      }
    }
    this.#replace(
      [...found.keys()],
      [...found.values()].filter((note) => note !== undefined),
    );
  }

  close(): void {
    this.#log.close();
  }

  async #readAll(): Promise<void> {
    const [known, found] = [[] as number[], [] as Note[]];
    for await (const { id } of everyNote(this)) known.push(id);
    for await (const location of noteFilesIn({ files: this.files })) {
      const note = await this.#read(location);
      if (note) found.push(note);
    }
    this.#replace(
      known,
      found.sort((a, b) => claimOf(b) - claimOf(a)),
    );
  }

  #replace(ids: number[], notes: Note[]): void {
    for (const id of ids) this.remove(id);
    const taken = new Set<number>();
    for (const note of notes) if (!taken.has(note.id) && this.put(note)) taken.add(note.id);
  }

  async #read(location: Location): Promise<Note | undefined> {
    const bytes = await this.files.read(location);
    const id = Number(bytes && /^---\nstarpunk: \d+\nid: ([1-9]\d{0,8})\n/.exec(peekText(bytes))?.[1]);
    if (!bytes || !id) return undefined;
    this.#highestId = Math.max(this.#highestId, id);
    const [known, hash, { timeZone }] = [await this.get(id), sha256(bytes), this];
    const knownPlace = known && placeOf(known);
    if (knownPlace?.hash === hash && this.files.pathOf(knownPlace) === this.files.pathOf(location))
      return known;
    try {
      const { mtimeMs } = await stat(this.files.pathOf(location));
      const { fields = {}, content } = splitFrontMatter(bytes);
      const { input, provenance } = readFields(fields, { timeZone });
      const modified = formatTime(mtimeMs, timeZone);
      const note = newNote(
        { ...input, content, status: input.status ?? 'draft' },
        provenance,
        modified,
        timeZone,
      );
      const isDeleted = location.folder === 'trash';
      if (!note.slug || (isDeleted && location.path !== `${note.slug}.md`)) return undefined;
      return {
        ...note,
        version: Math.max(Math.floor(mtimeMs), (known?.version ?? 0) + 1),
        aliases: note.aliases?.length ? note.aliases : undefined,
        deleted: isDeleted ? (note.deleted ?? modified) : undefined,
        file: { path: isDeleted ? `${homeOf(note)}.md` : location.path, hash, frontMatter: 'own' },
      };
    } catch {
      // The live folder meets the same fault, and reports it.
      return undefined;
    }
  }
}

/** Of two files with one id, the one with the weaker claim is a copy, or an editor's save of a deleted note. */
function claimOf(note: Note): number {
  const { path } = note.file!;
  return note.deleted ? 3 : path === `${homeOf(note)}.md` ? 2 : Number(basename(path) === `${note.slug}.md`);
}
