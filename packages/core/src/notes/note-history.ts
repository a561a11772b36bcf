import { isDeepStrictEqual } from 'node:util';
import type { Note } from './note.js';

/** A note as it was until a write replaced it. */
export interface NoteVersion {
  note: Note;
  /** In milliseconds since 1970. */
  replacedAt: number;
}

/** The versions that a store's writes have replaced. Purging a note removes them too. */
export interface NoteHistory {
  /** Oldest first. The same version may be listed twice in a row, and the last may be the current one. */
  list(id: number): Promise<NoteVersion[]>;
  /** Gives a note that has just been copied into this store the history that it had elsewhere. */
  replace(id: number, versions: NoteVersion[]): Promise<void>;
}

/** Whether two notes are equal, apart from the bookkeeping of their store and their site. */
export function isSameNote(a: Note, b: Note): boolean {
  return isDeepStrictEqual(comparable(a), comparable(b));
}

/** The versions that differ from the one that followed them. Moving a note's file, say, is no new version. */
export function distinctVersions(versions: NoteVersion[], current: Note): NoteVersion[] {
  return versions.filter(({ note }, i) => !isSameNote(note, versions[i + 1]?.note ?? current));
}

function comparable(note: Note): unknown {
  return JSON.parse(JSON.stringify({ ...note, file: undefined, version: undefined, wish: undefined }));
}
