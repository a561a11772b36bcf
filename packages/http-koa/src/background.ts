import type { Log } from '#core/log';

/** Work that no response waits for. Its failures go to the log, and closing waits for it. */
export class Background {
  readonly #running = new Set<Promise<unknown>>();

  constructor(private readonly log: Log) {}

  run(what: string, work: () => Promise<unknown>): void {
    const task = work()
      .catch((err: unknown) => this.log.warn({ err }, `${what} failed`))
      .finally(() => this.#running.delete(task));
    this.#running.add(task);
  }

  async close(): Promise<void> {
    await Promise.all(this.#running);
  }
}
