interface Waiting<Item, Result> {
  item: Item;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

const MAX_BATCH = 100;

/**
 * Groups concurrent calls into batches. One batch runs at a time, and what arrives meanwhile forms the next.
 * Concurrent writes share their flushes to disk this way, and a lone write waits for nothing.
 */
export class Batcher<Item, Result> {
  readonly #waiting: Waiting<Item, Result>[] = [];
  #running = false;
  /** How many callers there were when the last batch ended. */
  #expected = 0;
  #onGathered?: () => void;

  /**
   * `run` gives one outcome for each item, in order. If it throws, the whole batch fails. With a `pause`, a batch
   * waits up to that long for the callers of the last one to come back, or they would form two groups that take turns.
   */
  constructor(
    private readonly run: (items: Item[]) => Promise<PromiseSettledResult<Result>[]>,
    private readonly pause?: () => Promise<void>,
  ) {}

  add(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ item, resolve, reject });
      if (this.#waiting.length >= this.#expected) this.#onGathered?.();
      if (this.#running) return;
      this.#running = true;
      queueMicrotask(() => {
        // It never rejects: a failure goes to the callers in its batch.
        this.#drain().catch(() => {});
      });
    });
  }

  async #drain(): Promise<void> {
    while (this.#waiting.length > 0) {
      if (this.pause && this.#waiting.length < this.#expected) {
        const gathered = new Promise<void>((resolve) => {
          this.#onGathered = resolve;
        });
        await Promise.race([this.pause(), gathered]);
      }
      const batch = this.#waiting.splice(0, MAX_BATCH);
      try {
        const outcomes = await this.run(batch.map(({ item }) => item));
        this.#expected = Math.min(batch.length + this.#waiting.length, MAX_BATCH);
        for (const [i, outcome] of outcomes.entries()) {
          if (outcome.status === 'fulfilled') batch[i]?.resolve(outcome.value);
          else batch[i]?.reject(outcome.reason);
        }
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.#running = false;
  }
}
