import { isListed, publishedAt, type Note } from '#core/notes';

/** What a channel's ledger says of one note. */
export interface LedgerEntry {
  noteId: number;
  /** Whether something of it is out there, or may be. */
  isOut: boolean;
  /** A time at which it was public by the date that it then had. */
  publicAt?: number;
}

/**
 * One way in which notes reach others, such as Webmentions or one cross-posting service. It keeps a ledger of what it
 * has sent. The `Dispatcher` compares that with the notes, and calls `send` and `withdraw` from the queue, possibly
 * twice.
 */
export interface Channel<Entry extends LedgerEntry = LedgerEntry> {
  /** Stored in notes and jobs, so it must never change. */
  name: string;
  /** For the owner, as in "Send post 3 to the fediverse". */
  audience: string;
  /** Whether it should send the note that a write leaves public or scheduled. The answer is saved in the note's wish. */
  wants(change: { before?: Note; after: Note }): boolean | Promise<boolean>;
  entry(noteId: number): Promise<Entry | undefined>;
  entries(): Promise<Entry[]>;
  /** Whether a public note has something that the ledger lacks. */
  hasNews(note: Note, entry?: Entry): boolean;
  send(note: Note): Promise<void>;
  withdraw(noteId: number): Promise<void>;
}

/**
 * Whether a note should be out there. One that is out, and that only the clock puts in the future, is `undecided`:
 * the clock is wrong, since hiding takes a change to the note.
 */
export function standingOf(
  note: Note,
  entry: Omit<LedgerEntry, 'noteId'> | undefined,
  now: number,
): 'public' | 'hidden' | 'undecided' {
  if (!isListed(note)) return 'hidden';
  if (publishedAt(note) <= now) return 'public';
  return entry?.isOut && publishedAt(note) <= (entry.publicAt ?? Infinity) ? 'undecided' : 'hidden';
}
