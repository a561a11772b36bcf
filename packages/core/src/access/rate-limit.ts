import { LRUCache } from 'lru-cache';
import { MINUTE, type Clock } from '../clock.js';
import { StarPunkError } from '../errors.js';

/** Counts events per address and minute, in bounded memory. */
export class RateLimit {
  readonly #windows = new LRUCache<string, { since: number; count: number }>({ max: 5000 });

  constructor(
    private readonly perMinute: number,
    /** What is counted, for the message. */
    private readonly what: string,
    private readonly clock: Clock,
  ) {}

  /** Counts one event, and throws if it is past the limit. */
  count(address: string): void {
    const now = this.clock();
    let window = this.#windows.get(address);
    if (!window || now - window.since >= MINUTE)
      this.#windows.set(address, (window = { since: now, count: 0 }));
    if (++window.count <= this.perMinute) return;
    throw new StarPunkError(
      'too_many_requests',
      `More than ${this.perMinute} ${this.what} in a minute. Wait a minute and try again.`,
    );
  }
}
