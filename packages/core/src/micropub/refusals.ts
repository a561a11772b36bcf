import type { Clock } from '../clock.js';

export interface Refusal {
  time: number;
  status: number;
  reason: string;
  userAgent: string;
}

/** Apps hide errors from people, so the latest are kept to show. In memory, since strangers can cause them. */
export class Refusals {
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
