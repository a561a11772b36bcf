import type { Log } from '#core/log';

type Work = (signal: AbortSignal) => Promise<unknown>;

/** Work that no response waits for. Its failures go to the log. Closing tells it to stop, and waits for it. */
export class Background {
  readonly #running = new Set<Promise<unknown>>();
  readonly #stop = new AbortController();
  readonly #endings: (() => unknown)[] = [];

  constructor(private readonly log: Log) {}

  run(what: string, work: Work): Promise<unknown> {
    const { signal } = this.#stop;
    if (signal.aborted) return Promise.resolve();
    const task = work(signal)
      .catch((err: unknown) => signal.aborted || this.log.warn({ err }, `${what} failed`))
      .finally(() => this.#running.delete(task));
    this.#running.add(task);
    return task;
  }

  /** Runs now and at intervals, but never twice at once. */
  every(intervalMs: number, what: string, work: Work): void {
    let current: Promise<unknown> | undefined;
    const tick = (): void => void (current ??= this.run(what, work).finally(() => (current = undefined)));
    const timer = setInterval(tick, intervalMs).unref();
    this.onClose(() => clearInterval(timer));
    tick();
  }

  onClose(end: () => unknown): void {
    this.#endings.push(end);
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await Promise.all([...this.#endings.map((end) => end()), ...this.#running]);
  }
}
