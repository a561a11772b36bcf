import type { Log } from '#core/log';

type Task = (signal: AbortSignal) => Promise<unknown>;

/** Work that no response waits for. Its failures go to the log. Closing tells it to stop, and waits for it. */
export class BackgroundTasks {
  readonly #running = new Set<Promise<void>>();
  readonly #stop = new AbortController();
  readonly #cleanups: (() => unknown)[] = [];

  constructor(private readonly log: Log) {}

  /** Tells work to stop. */
  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  /** `what` names the task in the log. */
  start(what: string, task: Task): void {
    const { signal } = this.#stop;
    if (signal.aborted) return;
    const running = this.#run(what, task).finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  /** Starts a task now and at intervals, but never twice at once. */
  every(intervalMs: number, what: string, task: Task): void {
    let isRunning = false;
    const tick = (): void => {
      if (isRunning) return;
      isRunning = true;
      this.start(what, (signal) =>
        task(signal).finally(() => {
          isRunning = false;
        }),
      );
    };
    const timer = setInterval(tick, intervalMs).unref();
    this.onClose(() => clearInterval(timer));
    tick();
  }

  onClose(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await Promise.all([...this.#cleanups.map((cleanup) => cleanup()), ...this.#running]);
  }

  async #run(what: string, task: Task): Promise<void> {
    try {
      await task(this.#stop.signal);
    } catch (err) {
      if (!this.#stop.signal.aborted) this.log.warn({ err }, `${what} failed`);
    }
  }
}
