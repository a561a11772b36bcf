import type { NoteHistory } from './note-history.js';
import type { Note, Status } from './note.js';

/** A place in the order of notes: by the `time` that `indexNote` gives, then by id. */
export interface Position {
  time: number;
  id: number;
}

/** A note has to meet every condition that is set. */
export interface NoteFilter {
  /** Listed and published by `at`, or else created by the given app. */
  listed?: { at: number; orCreatedBy?: string };
  deleted?: boolean;
  status?: Status;
  label?: string;
  olderThan?: Position;
  newerThan?: Position;
}

export interface NoteQuery extends NoteFilter {
  limit: number;
  offset?: number;
  oldestFirst?: boolean;
}

export interface SearchQuery extends NoteQuery {
  /** Terms that also match longer ones, where they end a phrase. A store that ignores this finds whole words only. */
  prefixes?: string[];
}

export interface LabelCount {
  label: string;
  /** As the oldest matching note spells it. */
  name: string;
  count: number;
}

/** How many matches a search has to rank at most. */
export const SEARCH_POOL = 1000;

/** The port for notes. It keeps them whole, and finds them by what `indexNote` says of them. */
export interface NoteStore {
  /**
   * Resolves, with the note as stored, once it is durable. Rejects with the code `conflict` and changes
   * nothing unless the stored version is the one before (none, for version 1) and no other note has one of
   * its keys.
   */
  save(note: Note): Promise<Note>;
  /** Removes a note for good and frees its keys. An unknown id is no error. */
  purge(id: number): Promise<void>;
  get(id: number): Promise<Note | undefined>;
  findByKey(key: string): Promise<Note | undefined>;
  /** Newest first, unless the query says otherwise. */
  list(query: NoteQuery): Promise<Note[]>;
  /**
   * The notes whose terms hold every phrase, best first; a match in the title counts for more. A store may
   * rank only the `SEARCH_POOL` matches with the highest ids, and leave out the rest.
   */
  search(phrases: string[][], query: SearchQuery): Promise<Note[]>;
  /** The labels that start with `prefix` among the matching notes, in any order. */
  labels(prefix: string, filter: NoteFilter): Promise<LabelCount[]>;
  /** The highest id ever saved, purged or not; 0 in a new store. */
  lastId(): Promise<number>;
  /**
   * A number that changes with every write, whichever process made it. If it grows by exactly one with each `save`
   * and `purge`, a site can tell its own writes from others', and keeps more of its cache.
   */
  revision(): Promise<number>;
  /** The versions that `save` has replaced. A site keeps them in the records if its store does not. */
  noteHistory?: NoteHistory;
}
