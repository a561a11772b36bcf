import { sha256 } from '#core/crypto';
import type { Records, RecordStore } from '#core/records';

/** A file that we have sent to a host. */
export interface Entry {
  path: string;
  /** Absent while it is on its way. */
  hash?: string;
  isRefused?: boolean;
  /** For a note's own page: the date that the note had. */
  publicAt?: number;
}

export function isMedia(path: string): boolean {
  return path.startsWith('media/');
}

/** What we have put on one static host. It is in the site's storage, so every node and every backup has it. */
export class Ledger {
  readonly #entries: RecordStore<Entry>;
  readonly #times: RecordStore<number>;
  readonly #hostKey: string;

  constructor(records: Records, hostName: string) {
    this.#entries = records('published');
    this.#times = records('published-at');
    this.#hostKey = sha256(hostName).slice(0, 16);
  }

  /** By their paths. */
  async entries(): Promise<Map<string, Entry>> {
    return new Map((await this.#entries.list(`${this.#hostKey}/`)).map(([, entry]) => [entry.path, entry]));
  }

  async note(entries: Entry[]): Promise<void> {
    await Promise.all(entries.map((entry) => this.#entries.put(this.#keyOf(entry.path), entry)));
  }

  async forget(paths: string[]): Promise<void> {
    await Promise.all(paths.map((path) => this.#entries.delete(this.#keyOf(path))));
  }

  async forgetPageHashes(): Promise<void> {
    for (const { path, publicAt } of (await this.entries()).values()) {
      if (!isMedia(path)) await this.note([{ path, publicAt }]);
    }
  }

  async updatedAt(): Promise<number> {
    return (await this.#times.get(this.#hostKey)) ?? 0;
  }

  setUpdatedAt(time: number): Promise<void> {
    return this.#times.put(this.#hostKey, time);
  }

  #keyOf(path: string): string {
    return `${this.#hostKey}/${sha256(path)}`;
  }
}
