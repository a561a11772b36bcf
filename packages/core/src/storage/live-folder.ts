import type { Log } from '#core/log';
import type { Note, NoteService } from '#core/notes';

/** What a storage offers if its notes are also files that people edit. */
export interface LiveFolder {
  /** Runs `work` while no note is being written, in any process. */
  pauseWrites<T>(work: () => Promise<T>): Promise<T>;
  /** Whether the notes were refilled into a new database, and the owner has yet to confirm that. */
  hasLostDatabase(): Promise<boolean>;
  /** Whether a note that is gone was deleted, and has not just lost its files. */
  wasDeleted?(noteId: number): Promise<boolean>;
  /** Edits on disk will reach the storage through this note service. */
  syncWith(options: FolderSyncOptions): FolderSync;
}

export interface FolderSyncOptions {
  notes: NoteService;
  /** For dates that somebody has written without an offset. */
  timeZone: string;
  log: Log;
}

/** Keeps the notes in line with their files. */
export interface FolderSync {
  /** Compares everything once. */
  scan(): Promise<void>;
  /** Scans, and follows the folder from then on. */
  watch(): { close(): Promise<void> };
  problems(): Promise<FolderProblem[]>;
  dismiss(notice: string): Promise<void>;
  /** Writes a note's vanished file again. */
  restore(noteId: number): Promise<void>;
  /** Names each place where the files and the notes disagree, and changes nothing. */
  faults(): AsyncIterable<string>;
  /** Mends those places. The files win where they differ, and the notes where files are missing. */
  repair(): Promise<void>;
}

/** Something about the notes folder that the owner should know. */
export interface FolderProblem {
  file: string;
  reason: string;
  /** Given if the file is missing, and can be restored from this note. */
  vanished?: Note;
  /** Given if there is nothing to mend, and `dismiss` ends it. */
  notice?: string;
}
