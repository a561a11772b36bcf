/** An erasure is followed by a rest of this many times its length. */
const REST_FACTOR = 10;
const MIN_REST_MS = 250;

/**
 * Paces the rewriting of a database, whose cost grows with the site. A lone request is done at once, and a burst of
 * them shares one more after a rest. That one also takes what others have deleted along with the note.
 */
export class Eraser {
  #restsUntil = 0;
  #timer?: NodeJS.Timeout;

  constructor(private readonly rewrite: () => Promise<void>) {}

  async request(): Promise<void> {
    if (performance.now() >= this.#restsUntil) await this.#erase();
    this.#timer ??= setTimeout(() => {
      this.flush().catch(() => {});
    }, this.#restsUntil - performance.now()).unref();
  }

  /** Does now what is waiting. */
  async flush(): Promise<void> {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    await this.#erase();
  }

  async #erase(): Promise<void> {
    const startedAt = performance.now();
    this.#restsUntil = startedAt + MIN_REST_MS;
    // It needs room for a second database. The note is gone all the same, and the next erasure makes up for it.
    await this.rewrite().catch(() => {});
    const now = performance.now();
    this.#restsUntil = now + Math.max(MIN_REST_MS, REST_FACTOR * (now - startedAt));
  }
}
