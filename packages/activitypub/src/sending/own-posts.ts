import type { Clock } from '#core/clock';
import { hasCode } from '#core/errors';
import {
  isPublic,
  postTypeOf,
  publishedAt,
  withoutHiddenPlace,
  type Note,
  type NoteService,
} from '#core/notes';
import { standingOf, type LedgerEntry } from '#core/publishing';
import type { RecordStore } from '#core/records';
import type { Addresses, PostId } from '../addresses.js';

/** Somebody whom a post mentions or answers. */
export interface Recipient {
  id: string;
  handle: string;
  url: string;
  inbox: string;
}

/** A fediverse post that one of ours replies to, likes or reposts. */
export interface Target {
  /** As the note has it. */
  url: string;
  id: string;
  /** Absent for a post of our own. */
  author?: Recipient;
}

/** What a post refers to in the fediverse. */
export interface Links {
  target?: Target;
  /** By the handle as the text has it. */
  mentions: [handle: string, Recipient][];
}

/** A post that is out there. */
export interface Sent extends Links {
  type: 'Create' | 'Like' | 'Announce';
  at: number;
  /** The inboxes of all whom it has ever mentioned or answered. */
  inboxes: string[];
  /** Of what it says, to tell whether an edit changes that. */
  fingerprint: string;
  /** The note's own `updated` when it was last looked at. It shows an edit that data format 2 stored without a wish. */
  noteUpdated?: string;
  /** When an Update last changed it. */
  updatedAt?: number;
  /** What is still to be queued. It is stored first, so that a crash loses nothing. */
  unqueued?: { create?: boolean; update?: boolean; createFor: string[] };
}

/** There is one for each note that was published while the account was on, and each that somebody there responded to. */
export interface PostRecord extends PostId {
  sent?: Sent;
  /** The note's date when this life was last sent or fetched. */
  publicAt?: number;
  /** The wish that has been carried out. */
  wishId?: string;
  /** It is not to be sent. Some server has it all the same, and should hear if it is withdrawn. */
  isOnlyFetched?: true;
  /** Since when it has been waiting for the server of the post that it replies to. */
  heldSince?: number;
  /** Its Delete is being queued. That is stored first, so that it holds if the note is back after a crash. */
  isWithdrawn?: true;
}

/** What a record says in the terms of every channel. */
export function entryOf(record: PostRecord): PostRecord & LedgerEntry {
  const { sent, publicAt = sent?.at, isOnlyFetched, isWithdrawn, generation } = record;
  // Data format 2 did not record when a post was fetched.
  const isOut =
    publicAt !== undefined || Boolean(isWithdrawn) || (Boolean(isOnlyFetched) && generation === 0);
  return { ...record, isOut, publicAt };
}

interface OwnPostsParts {
  store: RecordStore<PostRecord>;
  notes: NoteService;
  addresses: Addresses;
  clock: Clock;
}

/** Which of the site's notes the fediverse may see, under which ids, and what it has been sent. */
export class OwnPosts {
  constructor(private readonly parts: OwnPostsParts) {}

  record(noteId: number): Promise<PostRecord | undefined> {
    return this.parts.store.get(String(noteId));
  }

  async records(): Promise<PostRecord[]> {
    return (await this.parts.store.list()).map(([, record]) => record);
  }

  save(record: PostRecord): Promise<void> {
    return this.parts.store.put(String(record.noteId), record);
  }

  /** Marks a note as one to send. */
  async enrol(noteId: number): Promise<void> {
    await this.parts.store.update(String(noteId), (record) => ({
      noteId,
      generation: 0,
      ...record,
      isOnlyFetched: undefined,
    }));
  }

  async markDone(noteId: number, wishId?: string): Promise<void> {
    await this.parts.store.update(String(noteId), (record) => record && { ...record, wishId });
  }

  /** Marks a note as one that another server has. */
  async noteFetched(noteId: number): Promise<void> {
    const note = await this.find(noteId);
    const known = await this.record(noteId);
    if (!note || (known && entryOf(known).isOut)) return;
    const { generation, mark } = this.idOf(note, known);
    await this.parts.store.update(String(noteId), (record) => {
      if (record && entryOf(record).isOut) return record;
      return {
        ...(record ?? { noteId, isOnlyFetched: true }),
        generation,
        mark,
        publicAt: publishedAt(note),
      };
    });
  }

  /** The id that a note has now, or would get. */
  idOf(note: Note, record?: PostRecord): PostId {
    const newMark = note.wish?.restore ?? this.parts.addresses.site.restoreBefore(note.id);
    const mark = record && entryOf(record).isOut ? record.mark : newMark;
    return { noteId: note.id, generation: record?.generation ?? 0, mark };
  }

  async addressOf(note: Note): Promise<string> {
    return this.parts.addresses.post(this.idOf(note, await this.record(note.id)));
  }

  /** A note in any state. Undefined if it has been purged. */
  find(noteId: number): Promise<Note | undefined> {
    return this.parts.notes.as('owner').get(noteId).catch(unlessMissing);
  }

  /** A note as readers see it, if it is a public post, or if only a wrong clock says that it is not. */
  async shown(noteId: number): Promise<Note | undefined> {
    const note = await this.find(noteId);
    return note && (await this.#staysShown(note)) ? withoutHiddenPlace(note) : undefined;
  }

  /** Whether a note was a public post when it was deleted. */
  async wasShown(noteId: number): Promise<boolean> {
    const note = await this.find(noteId);
    return (
      note?.deleted !== undefined && this.isShown({ ...note, deleted: undefined }, Date.parse(note.deleted))
    );
  }

  /** The note, in any state, that has this id or this permalink. */
  async noteAt(url: string): Promise<Note | undefined> {
    const { addresses, notes } = this.parts;
    const id = addresses.postAt(url);
    if (id) return this.find(id.noteId);
    const slug = addresses.site.slugOf(url);
    return slug ? notes.as('owner').find(slug).catch(unlessMissing) : undefined;
  }

  /** The same, if it is public and a post that one can respond to. */
  async shownAt(url: string): Promise<Note | undefined> {
    const note = await this.noteAt(url);
    return note && (await this.#staysShown(note)) && activityTypeOf(note) === 'Create' ? note : undefined;
  }

  isShown(note: Note, time = this.parts.clock()): boolean {
    return !note.page && isPublic(note, time);
  }

  async #staysShown(note: Note): Promise<boolean> {
    if (this.isShown(note)) return true;
    const record = await this.record(note.id);
    return !note.page && standingOf(note, record && entryOf(record), this.parts.clock()) !== 'hidden';
  }
}

/** How a note would be sent. Undefined for an RSVP, which means nothing in a timeline. */
export function activityTypeOf(note: Note): Sent['type'] | undefined {
  const type = postTypeOf(note);
  if (type === 'like') return 'Like';
  if (type === 'repost') return 'Announce';
  return type === 'rsvp' ? undefined : 'Create';
}

function unlessMissing(error: unknown): undefined {
  if (hasCode(error, 'not_found')) return undefined;
  throw error;
}
