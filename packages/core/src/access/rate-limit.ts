import { MINUTE, type Clock } from '#core/clock';
import { StarPunkError } from '#core/errors';
import { LRUCache } from 'lru-cache';
import { addressBlockOf } from './address-block.js';

/** Counts events per minute and IPv4 address or IPv6 /64, in bounded memory. */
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
    const block = addressBlockOf(address);
    let window = this.#windows.get(block);
    if (!window || now - window.since >= MINUTE) {
      window = { since: now, count: 0 };
      this.#windows.set(block, window);
    }
    window.count++;
    if (window.count <= this.perMinute) return;
    throw new StarPunkError(
      'too_many_requests',
      `More than ${this.perMinute} ${this.what} in a minute. Wait a minute and try again.`,
    );
  }
}
