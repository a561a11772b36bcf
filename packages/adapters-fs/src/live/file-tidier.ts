import { MINUTE, SECOND } from '#core/clock';
import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import type { Note } from '#core/notes';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import { placeOf } from '../notes/note-files.js';
import { isTidy } from '../notes/write-plan.js';
import { isConflictCopy } from './copies.js';
import { activityOf, type FileActivity } from './open-files.js';

/** How long a file must be unchanged before it is rewritten. */
const QUIET_MS = 5 * SECOND;
/** The same, where the system does not say who has a file open. */
const QUIET_IF_UNSURE_MS = MINUTE;

/** Gives files the front matter that they should have, or takes ours out, once nobody is writing them. */
export class FileTidier {
  readonly #waiting = new Set<number>();

  constructor(private readonly folder: MarkdownFolder) {}

  /** Remembers a note for `run`, if its file needs it. */
  add(note: Note): void {
    if (this.#isUntidy(note)) this.#waiting.add(note.id);
  }

  async run(signal?: AbortSignal): Promise<void> {
    const { notes, files } = this.folder;
    const edited = new Map<string, Note>();
    for (const id of this.#waiting) {
      signal?.throwIfAborted();
      const note = await notes.get(id);
      const place = note && placeOf(note);
      if (!place || !this.#isUntidy(note)) this.#waiting.delete(id);
      else if (note.file?.edited) edited.set(files.pathOf(place), note);
      else await this.#rewrite(note);
    }
    const activity = await activityOf([...edited.keys()]);
    for (const [path, note] of edited) {
      signal?.throwIfAborted();
      if (!isBusy(activity.get(path))) await this.#rewrite(note);
    }
  }

  #isUntidy(note: Note): boolean {
    const { files } = this.folder;
    if (isConflictCopy(note.file?.path ?? '')) return false;
    // Front matter that the owner wrote stays in a pure folder: their editor would only save it again.
    return files.hasFrontMatter ? !isTidy(files, note) : note.file?.frontMatter === 'own';
  }

  /**
   * Writes a note's file again in the wanted format. A file that is missing or has changed again is left to the
   * sync.
   */
  async #rewrite(note: Note): Promise<void> {
    this.#waiting.delete(note.id);
    const place = placeOf(note);
    const bytes = place && (await this.folder.files.read(place));
    if (!bytes || sha256(bytes) !== place.hash) return;
    await this.folder.rewrite(note).catch((error: unknown) => {
      // A note that has changed meanwhile has been written in the right format.
      if (!hasCode(error, 'conflict')) throw error;
    });
  }
}

function isBusy(activity: FileActivity | undefined): boolean {
  if (!activity) return false;
  return activity.isOpen || activity.quietMs < (activity.isOpen === false ? QUIET_MS : QUIET_IF_UNSURE_MS);
}
