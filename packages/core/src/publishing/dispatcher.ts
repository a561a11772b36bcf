import { randomUUID } from 'node:crypto';
import type { Clock } from '#core/clock';
import {
  everyNote,
  isListed,
  isPublic,
  publishedAt,
  type Note,
  type NoteChange,
  type Wish,
} from '#core/notes';
import type { Enqueue, JobQueue } from '#core/queue';
import type { Storage } from '#core/storage';
import { standingOf, type Channel, type LedgerEntry } from './channel.js';

interface DispatcherParts {
  storage: Storage;
  /** The channels that are switched on. */
  channels: () => Promise<Channel[]>;
  /** The mark of the site's latest restore. */
  restore: () => string | undefined;
  queue: JobQueue;
  clock: Clock;
}

type Step = 'send' | 'withdraw';

interface Dispatch {
  channel: string;
  noteId: number;
  step: Step;
  /** The note's version. A purged note has none. */
  version?: number;
}

interface GoLive {
  id: number;
  at: number;
  /** `false` if no write has asked for it, but a look has found the note in the future. */
  isNews?: boolean;
}

/**
 * Sends and withdraws notes on every channel. It does not react to what has happened, but compares what is public with
 * each channel's ledger, and queues a job for each difference. So a look can be repeated, and a missed one made up for.
 */
export class Dispatcher {
  readonly #publishListeners = new Set<(note: Note) => void>();
  readonly #mirrors: (() => Promise<void>)[] = [];
  readonly #enqueue: Enqueue<Dispatch>;
  readonly #schedule: Enqueue<GoLive>;

  constructor(private readonly parts: DispatcherParts) {
    this.#enqueue = parts.queue.define<Dispatch>('dispatch', {
      key: ({ channel, noteId }) => `${channel} ${noteId}`,
      versionOf: ({ step, version }) => `${step} ${version}`,
      run: (job) => this.#dispatch(job),
      isOutgoing: true,
      // It may wait for other servers, which must not hold up the next post.
      atOnce: 16,
    });
    this.#schedule = parts.queue.define<GoLive>('go-live', {
      key: ({ id }) => String(id),
      versionOf: ({ at }) => String(at),
      run: (job) => this.#goLive(job),
      isOutgoing: true,
    });
  }

  /** Hears of each note that becomes public in this process. Returns a function that removes the listener again. */
  onPublish(listener: (note: Note) => void): () => void {
    this.#publishListeners.add(listener);
    return () => this.#publishListeners.delete(listener);
  }

  /** Adds a copy of the whole site, which has a ledger of files and not of notes. `plan` queues its comparison. */
  addMirror(plan: () => Promise<void>): void {
    this.#mirrors.push(plan);
  }

  /** The wish for the note service to save with a write. */
  async makeWish(change: { before?: Note; after: Note }): Promise<Omit<Wish, 'id'>> {
    const channels = [];
    for (const channel of await this.parts.channels()) {
      if (await channel.wants(change)) channels.push(channel.name);
    }
    return { channels, restore: this.parts.restore() };
  }

  /** Looks at a note that has just been written. */
  async onNoteChange({ before, after, quiet }: NoteChange): Promise<void> {
    const now = this.parts.clock();
    const versions = [before, after].filter((note) => note !== undefined);
    const [note] = versions;
    if (!note) return;
    if (after && !quiet && isPublic(after, now) && !(before && isPublic(before, now))) {
      this.#tellListeners(after);
    }
    if (after && !quiet) await this.#planGoLive(after, true);
    // Nothing is out there of a new note.
    if (before || after?.wish) await this.#lookAt(note.id, after);
    if (!quiet && versions.some(isListed)) await this.#planMirrors();
  }

  /** Looks at every note and every ledger. Call it at the start, and when another process may have written. */
  async lookAtAll(signal?: AbortSignal): Promise<void> {
    await this.#planMirrors();
    const ledgers = new Map<Channel, Map<number, LedgerEntry>>();
    for (const channel of await this.parts.channels()) {
      ledgers.set(channel, new Map((await channel.entries()).map((entry) => [entry.noteId, entry])));
    }
    for await (const note of everyNote(this.parts.storage.notes)) {
      signal?.throwIfAborted();
      if (note.wish?.id) await this.#planGoLive(note, false);
      for (const [channel, entries] of ledgers) {
        await this.#compare(channel, note.id, note, entries.get(note.id));
        entries.delete(note.id);
      }
    }
    for (const [channel, entries] of ledgers) {
      for (const [noteId, entry] of entries) {
        // It may only have moved in the list meanwhile.
        if (entry.isOut) {
          await this.#compare(channel, noteId, await this.parts.storage.notes.get(noteId), entry);
        }
      }
    }
  }

  async #lookAt(noteId: number, note?: Note): Promise<void> {
    const compare = async (channel: Channel): Promise<void> =>
      this.#compare(channel, noteId, note, await channel.entry(noteId));
    await Promise.all((await this.parts.channels()).map(compare));
  }

  async #compare(channel: Channel, noteId: number, note?: Note, entry?: LedgerEntry): Promise<void> {
    const step = await this.#stepFor(channel, note, entry);
    if (!step) return;
    const title =
      step === 'send'
        ? `Send post ${noteId} to ${channel.audience}`
        : `Withdraw post ${noteId} from ${channel.audience}`;
    await this.#enqueue(title, { channel: channel.name, noteId, step, version: note?.version });
  }

  /** What it takes to bring a channel in line with a note, if anything. */
  async #stepFor(channel: Channel, note?: Note, entry?: LedgerEntry): Promise<Step | undefined> {
    if (!note) return entry?.isOut && (await this.#wasPurged(entry.noteId)) ? 'withdraw' : undefined;
    const standing = standingOf(note, entry, this.parts.clock());
    if (standing === 'public' && channel.hasNews(note, entry)) return 'send';
    return standing === 'hidden' && entry?.isOut ? 'withdraw' : undefined;
  }

  /** A database loses no single note, but a folder can. */
  async #wasPurged(noteId: number): Promise<boolean> {
    return (await this.parts.storage.liveFolder?.wasDeleted?.(noteId)) ?? true;
  }

  async #dispatch({ channel: name, noteId }: Dispatch): Promise<void> {
    // One that has been switched off is compared again when it is back.
    const channel = (await this.parts.channels()).find((candidate) => candidate.name === name);
    if (!channel) return;
    const { notes } = this.parts.storage;
    const note = await notes.get(noteId);
    const step = await this.#stepFor(channel, note, await channel.entry(noteId));
    if (step === 'withdraw') await channel.withdraw(noteId);
    if (step === 'send' && note) await channel.send(note);
    // A write in the meantime was compared with a ledger that did not have this step yet.
    const current = await notes.get(noteId);
    if (current?.version !== note?.version) {
      await this.#compare(channel, noteId, current, await channel.entry(noteId));
    }
  }

  async #planGoLive(note: Note, isNews: boolean): Promise<void> {
    const at = publishedAt(note);
    if (!isListed(note) || at <= this.parts.clock()) return;
    await this.#schedule(`Announce post ${note.id} when it goes live`, { id: note.id, at, isNews }, at);
  }

  async #goLive(job: GoLive): Promise<void> {
    const { storage, clock } = this.parts;
    const note = await storage.notes.get(job.id);
    // With another date, it has been announced or has a later job.
    if (!note || !isListed(note) || publishedAt(note) !== job.at) return;
    if (job.at > clock()) return this.#schedule(`Announce post ${note.id} when it goes live`, job, job.at);
    await this.#planMirrors();
    if (job.isNews === false) return this.#lookAt(note.id, note);
    await this.#lookAt(note.id, await this.#withLateChannels(note));
    this.#tellListeners(note);
  }

  /** A scheduled note also goes to the channels that have been switched on since it was written. */
  async #withLateChannels(note: Note): Promise<Note> {
    const known = note.wish?.channels ?? [];
    const late = (await this.makeWish({ after: note })).channels.filter((name) => !known.includes(name));
    if (late.length === 0) return note;
    const wish = { id: randomUUID(), ...note.wish, channels: [...known, ...late] };
    return this.parts.storage.notes.save({ ...note, wish, version: note.version + 1 });
  }

  #tellListeners(note: Note): void {
    for (const listener of this.#publishListeners) listener(note);
  }

  async #planMirrors(): Promise<void> {
    await Promise.all(this.#mirrors.map((plan) => plan()));
  }
}
