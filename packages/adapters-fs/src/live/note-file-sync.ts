import { SECOND } from '#core/clock';
import { Mutex } from '#core/concurrency';
import { sha256 } from '#core/crypto';
import { hasCode, messageOf } from '#core/errors';
import type { Log } from '#core/log';
import { everyNote, type Note } from '#core/notes';
import type { FolderProblem } from '#core/storage';
import { DATABASE_NOTICE } from '../notes/folder-notices.js';
import type { Location } from '../notes/note-files.js';
import type { ChangedFile, SyncContext } from './changed-file.js';
import { confirmDifferences, nameOf, possibleDifferences, type Difference } from './differences.js';
import { FileTidier } from './file-tidier.js';
import { activityOf } from './open-files.js';

const BATCH = 50;
/** A file that is open for writing is read once it is closed, or has been left alone for this long. */
const WRITER_WAIT_MS = 10 * SECOND;

/** Brings the notes in line with their files, through the note service. */
export class NoteFileSync {
  readonly #problems = new Map<string, FolderProblem & { location: Location }>();
  readonly #beingWritten = new Map<string, Location>();
  readonly #mutex = new Mutex();
  readonly #tidier: FileTidier;

  constructor(
    private readonly context: SyncContext,
    private readonly log: Log,
  ) {
    this.#tidier = new FileTidier(context.folder);
  }

  /**
   * What the owner should know about the folder. It looks at the files again first, since an app may have written
   * them meanwhile.
   */
  async problems(): Promise<FolderProblem[]> {
    await this.sync([...this.#problems.values()].slice(0, BATCH).map(({ location }) => location));
    const notices = await this.context.folder.notices.list();
    const isUrgent = ({ notice }: FolderProblem): boolean => notice === DATABASE_NOTICE;
    return [
      ...notices.filter(isUrgent),
      ...this.#problems.values(),
      ...notices.filter((other) => !isUrgent(other)),
    ];
  }

  /** Compares the store, the history and the files, and converts the files that are not in the wanted format. */
  async scan(signal?: AbortSignal): Promise<void> {
    const { folder } = this.context;
    await folder.reconcileHistory(signal);
    await this.syncAll(possibleDifferences(folder, signal));
    for await (const note of everyNote(folder.notes)) {
      signal?.throwIfAborted();
      this.#tidier.add(note);
    }
    await this.#tidier.run(signal);
  }

  /** Does what had to wait for somebody who was writing a file. */
  async catchUp(signal?: AbortSignal): Promise<void> {
    await this.sync([...this.#beingWritten.values()]);
    await this.#tidier.run(signal);
    await this.context.folder.rescueLateWrites();
  }

  async syncAll(locations: AsyncIterable<Location>): Promise<void> {
    const batch: Location[] = [];
    for await (const location of locations) {
      batch.push(location);
      if (batch.length === BATCH) await this.sync(batch.splice(0));
    }
    await this.sync(batch);
  }

  async sync(locations: Location[]): Promise<void> {
    for (let i = 0; i < locations.length; i += BATCH) {
      await this.#mutex.run(() => this.#sync(locations.slice(i, i + BATCH)));
    }
  }

  /** Writes a vanished file again, from the text that the store has. */
  async restore(id: number): Promise<void> {
    const note = await this.context.folder.notes.get(id);
    if (note) await this.context.folder.rewrite(note);
  }

  async #sync(locations: Location[]): Promise<void> {
    const differences = await confirmDifferences(this.context.folder, locations);
    const stillWrong = new Set(differences.map(nameOf));
    for (const file of locations.map(nameOf)) {
      this.#beingWritten.delete(file);
      if (!stillWrong.has(file)) this.#problems.delete(file);
    }
    // Missing files first: one of the new ones may be the same under another name.
    for (const difference of differences.filter(({ bytes }) => !bytes)) {
      this.#report(difference, 'The file has vanished. Its post is still there.', difference.note);
    }
    for (const changed of await this.#finishedFiles(differences)) await this.#syncChanged(changed);
  }

  /** The changed files that nobody is writing any more. The others are left for `catchUp`. */
  async #finishedFiles(differences: Difference[]): Promise<ChangedFile[]> {
    const { files } = this.context.folder;
    const present = differences.filter(({ bytes }) => bytes);
    const activity = await activityOf(present.map((location) => files.pathOf(location)));
    const finished: ChangedFile[] = [];
    for (const difference of present) {
      const { isOpen, quietMs = 0 } = activity.get(files.pathOf(difference)) ?? {};
      // The writer may have finished between the first read and the look at who has the file open.
      const bytes = await files.read(difference);
      if (bytes && difference.bytes?.equals(bytes) && (!isOpen || quietMs > WRITER_WAIT_MS)) {
        finished.push({ ...difference, bytes, hash: sha256(bytes), isClosed: isOpen === false });
      } else {
        this.#beingWritten.set(nameOf(difference), { folder: difference.folder, path: difference.path });
      }
    }
    return finished;
  }

  async #syncChanged(changed: ChangedFile): Promise<void> {
    const { syncFileToNote } = await import('./sync-file-to-note.js');
    const vanished = [...this.#problems.values()].flatMap((problem) => problem.vanished ?? []);
    try {
      const note = await syncFileToNote(this.context, changed, vanished);
      for (const [file, problem] of this.#problems) {
        if (problem.vanished?.id === note.id || file === nameOf(changed)) this.#problems.delete(file);
      }
      this.#tidier.add(note);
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
