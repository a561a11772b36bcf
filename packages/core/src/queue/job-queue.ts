import { sha256 } from '../access/secrets.js';
import { DAY, SECOND, type Clock } from '../clock.js';
import { messageOf, StarPunkError } from '../errors.js';
import type { Log } from '../log.js';
import type { RecordStore } from '../records/record-store.js';
import { TryAgain } from './try-again.js';

export interface Job {
  kind: string;
  /** What it does, in words. Adding a job with the same kind and title replaces this one. */
  title: string;
  payload: unknown;
  /** Absent once it has failed for good. */
  runAt?: number;
  attempts: number;
  lastError?: string;
  /** Grows when the job is added again, so that a run under way does not finish the new one. */
  round: number;
  /** Some process is running it, and keeps this ahead of the clock. */
  heldUntil?: number;
  /** The other side has asked for a pause until then, which adding the job again does not end. */
  pausedUntil?: number;
  failedAt?: number;
}

/** Adds a job of one kind, and resolves once it is durable. */
export type Enqueue<Payload> = (title: string, payload: Payload, runAt?: number) => Promise<void>;

const LEASE = 8 * SECOND;
const MAX_ATTEMPTS = 9;
// Of each kind, so that strangers' slow pages hold up nothing of the owner's.
const AT_ONCE = 4;
const KEEP_FAILED = 14 * DAY;

/** Durable work, run at least once and by one process at a time. Its host calls `runDue` and `renew` every second. */
export class JobQueue {
  readonly #handlers = new Map<string, (payload: never) => Promise<void>>();
  /** The kind of each job, by its id. */
  readonly #running = new Map<string, string>();
  /** Called when there may be something to run. */
  onWork?: () => void;

  constructor(
    private readonly store: RecordStore<Job>,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** A handler's `StarPunkError` fails the job for good, unless its code is `temporarily_unavailable`. */
  define<Payload>(kind: string, handler: (payload: Payload) => Promise<void>): Enqueue<Payload> {
    this.#handlers.set(kind, handler);
    return async (title, payload, runAt = this.clock()) => {
      await this.store.update(sha256(`${kind} ${title}`), (old) => ({
        kind,
        title,
        payload,
        runAt: Math.max(runAt, old?.pausedUntil ?? 0),
        pausedUntil: old?.pausedUntil,
        attempts: 0,
        round: (old?.round ?? 0) + 1,
        heldUntil: old?.heldUntil,
      }));
      this.onWork?.();
    };
  }

  /** The failed ones first, then by their time. */
  async list(): Promise<(Job & { id: string })[]> {
    return (await this.store.list())
      .map(([id, job]) => ({ ...job, id }))
      .sort((a, b) => (a.runAt ?? 0) - (b.runAt ?? 0));
  }

  async retry(id: string): Promise<void> {
    await this.store.update(
      id,
      (job) =>
        job && { ...job, runAt: this.clock(), attempts: 0, pausedUntil: undefined, failedAt: undefined },
    );
    this.onWork?.();
  }

  async discard(id: string): Promise<void> {
    await this.store.delete(id);
  }

  /** Works through what is due, and resolves when that is done. Calls may overlap. */
  async runDue(signal?: AbortSignal): Promise<void> {
    const jobs = await this.list();
    for (const { id, failedAt = Infinity } of jobs)
      if (this.clock() - failedAt > KEEP_FAILED) await this.discard(id);
    const workers = [...this.#handlers.keys()].flatMap((kind) => {
      const due = jobs.filter((job) => job.kind === kind && this.#isDue(job));
      const hasRoom = (): boolean =>
        [...this.#running.values()].filter((other) => other === kind).length < AT_ONCE;
      return Array.from({ length: Math.min(AT_ONCE, due.length) }, async () => {
        while (due.length > 0 && hasRoom() && !signal?.aborted)
          await this.#run(due.shift()!.id, kind, signal);
      });
    });
    const outcomes = await Promise.allSettled(workers);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Keeps other processes off the jobs that are running here. */
  async renew(): Promise<void> {
    for (const id of this.#running.keys()) {
      await this.store.update(id, (job) =>
        job?.heldUntil && this.#running.has(id) ? { ...job, heldUntil: this.clock() + LEASE } : job,
      );
    }
  }

  #isDue({ kind, runAt = Infinity, heldUntil = 0 }: Job): boolean {
    return this.#handlers.has(kind) && Math.max(runAt, heldUntil) <= this.clock();
  }

  async #run(id: string, kind: string, signal?: AbortSignal): Promise<void> {
    if (this.#running.has(id)) return;
    this.#running.set(id, kind);
    try {
      const job = await this.#claim(id);
      if (!job) return;
      const failure = await this.#handlers.get(job.kind)!(job.payload as never).then(
        () => undefined,
        (error: unknown) => ({ error }),
      );
      if (failure && !signal?.aborted)
        this.log.warn({ job: job.title, attempt: job.attempts }, messageOf(failure.error));
      await this.store.update(id, (current) => {
        // A job that the shutdown cut off runs again at the next start.
        if (current?.round !== job.round || (failure && signal?.aborted))
          return current && { ...current, heldUntil: undefined };
        return failure && this.#failed(job, failure.error);
      });
    } finally {
      this.#running.delete(id);
    }
  }

  async #claim(id: string): Promise<Job | undefined> {
    let isOurs = false;
    const claimed = await this.store.update(id, (job) => {
      isOurs = job !== undefined && this.#isDue(job);
      return job && isOurs ? { ...job, attempts: job.attempts + 1, heldUntil: this.clock() + LEASE } : job;
    });
    return isOurs ? claimed : undefined;
  }

  /** The waits grow from five seconds to about a day. */
  #failed({ runAt, heldUntil, ...job }: Job, error: unknown): Job {
    const lastError = messageOf(error).slice(0, 500);
    const isHopeless = error instanceof StarPunkError && error.code !== 'temporarily_unavailable';
    if (isHopeless || job.attempts >= MAX_ATTEMPTS) return { ...job, lastError, failedAt: this.clock() };
    const asked = error instanceof TryAgain ? Math.min(error.delayFrom(this.clock()), 7 * DAY) : 0;
    return {
      ...job,
      lastError,
      pausedUntil: this.clock() + asked,
      runAt: this.clock() + Math.max(asked, 5 * SECOND * 4 ** (job.attempts - 1)),
    };
  }
}
