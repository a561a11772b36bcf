import { hasCode, messageOf } from '#core/errors';
import type { Log } from '#core/log';
import { everyNote } from '#core/notes/every-note';
import type { Note } from '#core/notes/note';
import { Turns } from '#core/turns';
import type { Location } from '../notes/note-files.js';
import type { Absorbing } from './absorb.js';
import { inspect, nameOf, suspects, type Difference } from './differences.js';

/** A file that could not be taken in. */
export interface Problem {
  file: string;
  reason: string;
  /** Given if the file is missing, and can be restored from this note. */
  vanished?: Note;
}

const BATCH = 50;

/** Brings the notes in line with their files, through the note service. */
export class FolderSync {
  readonly #problems = new Map<string, Problem & { location: Location }>();
  readonly #turns = new Turns();

  constructor(
    private readonly context: Absorbing,
    private readonly log: Log,
  ) {}

  /** Looks at each of them again, since an app may have written the file meanwhile. */
  async problems(): Promise<Problem[]> {
    await this.sync([...this.#problems.values()].slice(0, BATCH).map(({ location }) => location));
    return [...this.#problems.values()];
  }

  /** Compares everything, and converts the files that are not in the wanted format. */
  async scan(signal?: AbortSignal): Promise<void> {
    const { folder } = this.context;
    const batch: Location[] = [];
    for await (const location of suspects(folder, signal)) {
      if (batch.push(location) === BATCH) await this.sync(batch.splice(0));
    }
    await this.sync(batch);

    for await (const note of everyNote(folder.notes)) {
      signal?.throwIfAborted();
      const isWaiting = this.#problems.has(`notes/${note.file?.path}`);
      // Front matter that the owner wrote stays in a pure folder: their editor would only save it again.
      if ((note.file?.frontMatter === 'own') === folder.files.hasFrontMatter || isWaiting) continue;
      // A note that has changed meanwhile has been written in the right format.
      await folder
        .rewrite(note)
        .catch((error: unknown) => hasCode(error, 'conflict') || Promise.reject(error as Error));
    }
  }

  async sync(locations: Location[]): Promise<void> {
    for (let i = 0; i < locations.length; i += BATCH)
      await this.#turns.take(() => this.#sync(locations.slice(i, i + BATCH)));
  }

  /** Writes a vanished file again, from the text that the store has. */
  async restore(id: number): Promise<void> {
    const note = await this.context.folder.notes.get(id);
    if (note) await this.context.folder.rewrite(note);
  }

  async #sync(locations: Location[]): Promise<void> {
    const differences = await inspect(this.context.folder, locations);
    const stillWrong = new Set(differences.map(nameOf));
    for (const file of locations.map(nameOf)) if (!stillWrong.has(file)) this.#problems.delete(file);
    // Missing files first: one of the new ones may be the same under another name.
    for (const difference of differences.filter(({ bytes }) => !bytes)) {
      this.#report(difference, 'The file has vanished. Its note is still there.', difference.note);
    }
    for (const { bytes, ...rest } of differences) if (bytes) await this.#absorb({ ...rest, bytes });
  }

  async #absorb(changed: Difference & { bytes: Buffer }): Promise<void> {
    const { absorb } = await import('./absorb.js');
    const vanished = changed.note
      ? []
      : [...this.#problems.values()].flatMap((problem) => problem.vanished ?? []);
    try {
      const { id } = await absorb(this.context, changed, vanished);
      for (const [file, problem] of this.#problems) {
        if (problem.vanished?.id === id || file === nameOf(changed)) this.#problems.delete(file);
      }
      this.log.info({ file: nameOf(changed) }, 'Took in a file');
    } catch (error) {
      this.#report(changed, messageOf(error));
      // An app wrote to the note at the same moment, and may have left the file as it was.
      if (hasCode(error, 'conflict') && changed.note) await this.#sync([changed]);
    }
  }

  #report({ folder, path }: Location, reason: string, vanished?: Note): void {
    const file = nameOf({ folder, path });
    if (this.#problems.get(file)?.reason !== reason) this.log.warn({ file }, reason);
    this.#problems.set(file, { file, reason, vanished, location: { folder, path } });
  }
}
