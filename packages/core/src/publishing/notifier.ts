import { publishedAt, type Note } from '#core/notes';
import type { RecordStore } from '#core/records';
import type { Channel, LedgerEntry } from './channel.js';

/** Whom a note's last version was announced to. */
interface Notified<Notice> extends LedgerEntry {
  notices: Notice[];
  /** The wish that has been carried out. */
  wishId?: string;
  /** Some other site has taken a notice. */
  isDelivered?: true;
}

interface NotifierOptions<Notice> extends Pick<Channel, 'name' | 'audience'> {
  ledger: RecordStore<Notified<Notice>>;
  noticesOf: (note: Note) => Promise<Notice[]>;
  /** Queues one notice. */
  notify: (notice: Notice, noteId: number) => Promise<void>;
}

/**
 * A channel whose notices only ask others to come and look, as Webmentions and WebSub pings do. So the same notice
 * announces a note, its edit and its end. A notice is plain JSON.
 */
export class Notifier<Notice> implements Channel<Notified<Notice>> {
  readonly name: string;
  readonly audience: string;

  constructor(private readonly options: NotifierOptions<Notice>) {
    this.name = options.name;
    this.audience = options.audience;
  }

  wants({ after }: { after: Note }): Promise<boolean> {
    // What keeps it from finding out must not keep the note from being saved.
    return this.options.noticesOf(after).then(
      (notices) => notices.length > 0,
      () => true,
    );
  }

  entry(noteId: number): Promise<Notified<Notice> | undefined> {
    return this.options.ledger.get(String(noteId));
  }

  async entries(): Promise<Notified<Notice>[]> {
    return (await this.options.ledger.list()).map(([, entry]) => entry);
  }

  hasNews({ wish }: Note, entry?: Notified<Notice>): boolean {
    return (
      wish?.id !== undefined &&
      wish.id !== entry?.wishId &&
      (wish.channels.includes(this.name) || Boolean(entry))
    );
  }

  /** Sends the former notices too: a site that is no longer linked finds that out by looking. */
  async send(note: Note): Promise<void> {
    const notices = await this.options.noticesOf(note);
    const all = distinct([...((await this.entry(note.id))?.notices ?? []), ...notices]);
    // First, so that a crash cannot leave a notice out there that nobody would take back.
    await this.#record(note, all);
    for (const notice of all) await this.options.notify(notice, note.id);
    await this.#record(note, notices, note.wish?.id);
  }

  async withdraw(noteId: number): Promise<void> {
    for (const notice of (await this.entry(noteId))?.notices ?? []) await this.options.notify(notice, noteId);
    await this.options.ledger.delete(String(noteId));
  }

  /** Enters a note that was announced before there was a ledger. */
  async adopt(note: Note): Promise<void> {
    const notices = await this.options.noticesOf(note);
    if (notices.length > 0 && !(await this.entry(note.id))) await this.#record(note, notices);
  }

  async markDelivered(noteId: number): Promise<void> {
    await this.options.ledger.update(String(noteId), (entry) => entry && { ...entry, isDelivered: true });
  }

  async #record(note: Note, notices: Notice[], wishId?: string): Promise<void> {
    const entry = { noteId: note.id, isOut: true, publicAt: publishedAt(note), notices, wishId };
    await this.options.ledger.update(String(note.id), (known) => ({ ...known, ...entry }));
  }
}

function distinct<T>(values: T[]): T[] {
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
}
