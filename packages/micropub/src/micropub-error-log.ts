import type { Clock } from '#core/clock';

export interface Refusal {
  time: number;
  status: number;
  reason: string;
  userAgent: string;
}

/** The latest refused requests, for the admin: apps hide errors from people. In memory, since strangers can cause them. */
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
