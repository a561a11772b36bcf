import type { Clock } from '#core/clock';

export interface Refusal {
  time: number;
  status: number;
  reason: string;
  userAgent: string;
}

/**
 * The latest refused Micropub requests, for the admin, since apps hide errors from people. They are kept in memory,
 * since strangers can cause them.
 */
export class MicropubErrorLog {
  #recent: Refusal[] = [];

  constructor(private readonly clock: Clock) {}

  add(refusal: Omit<Refusal, 'time'>): void {
    this.#recent = [{ ...refusal, time: this.clock() }, ...this.#recent.slice(0, 19)];
  }

  /** Newest first. */
  list(): Refusal[] {
    return this.#recent;
  }
}
