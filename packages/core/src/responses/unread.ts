import type { RecordStore } from '#core/records';

export interface UnreadRecord {
  count: number;
  /** When the newest response that the owner has seen arrived. */
  seenUpTo: number;
}

const KEY = 'unread';

/** How many responses have arrived since the owner last looked. It is one record, so that every page can show it. */
export class Unread {
  constructor(
    private readonly store: RecordStore<UnreadRecord>,
    /** For a site whose inbox has never been opened. */
    private readonly countWaiting: () => Promise<number>,
  ) {}

  async get(): Promise<UnreadRecord> {
    return (await this.store.get(KEY)) ?? { count: await this.countWaiting(), seenUpTo: 0 };
  }

  /** Counts a response that is about to be stored, or to be removed. */
  async change(receivedAt: number, by: 1 | -1): Promise<void> {
    const known = await this.get();
    await this.store.update(KEY, (record = known) => {
      const isSeen = by < 0 && receivedAt <= record.seenUpTo;
      return isSeen ? record : { ...record, count: Math.max(0, record.count + by) };
    });
  }

  /** Marks all up to that time as seen, and resolves with the time that held before. */
  async markSeen(upTo: number): Promise<number> {
    const { count, seenUpTo } = await this.get();
    // A full disk must not keep the owner from the admin.
    if (count > 0 || upTo > seenUpTo) await this.store.put(KEY, { count: 0, seenUpTo: upTo }).catch(() => {});
    return seenUpTo;
  }
}
