import { DAY, SECOND, type Clock } from '#core/clock';
import { Mutex } from '#core/concurrency';
import { messageOf, StarPunkError } from '#core/errors';
import type { Log } from '#core/log';
import type { Records } from '#core/records';
import { admit, countBySite } from './admission.js';
import type { JobSummary } from './job-index.js';
import { JobStore } from './job-store.js';
import { dueTimeOf, isAheadOfClock, jobId, type Job, type JobKind } from './job.js';
import { TryAgain } from './try-again.js';

/** Adds a job of one kind, and resolves once it is durable. A stranger's can be refused as `too_many_requests`. */
export type Enqueue<Payload> = (title: string, payload: Payload, runAt?: number) => Promise<void>;

export type ListedJob = Job & { id: string };

type NewJob = Required<Pick<Job, 'kind' | 'key' | 'title' | 'payload' | 'runAt'>> & Pick<Job, 'countedFrom'>;

/** How long a claimed job is kept from other processes, unless the claim is renewed. */
const LEASE = 8 * SECOND;
const RENEW_AFTER = 2 * SECOND;
const MAX_ATTEMPTS = 9;
/** How many jobs run at once. It counts for each kind, so that strangers' slow pages hold up nothing of the owner's. */
const AT_ONCE = 4;
const AT_ONCE_PER_SITE = 2;
/** How many jobs one round deletes. Clearing a large backlog must leave the storage free for the owner. */
const DELETED_AT_ONCE = 25;

/**
 * A durable queue of background jobs. Each runs at least once, and in one process at a time. Its host calls
 * `runDue` and `renew` every second.
 */
export class JobQueue {
  readonly #kinds = new Map<string, JobKind<never>>();
  readonly #store: JobStore;
  readonly #admissions = new Mutex();
  readonly #running = new Map<string, JobSummary & { renewedAt: number }>();
  /** The jobs that were due at the last look and have not been started, in the order in which they will be. */
  #due: JobSummary[] = [];
  /** Called when there may be something to run. */
  onWork?: () => void;
  /** Asked before each round. While it says yes, outgoing jobs wait. */
  isHeld?: () => Promise<boolean>;

  constructor(
    records: Records,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.#store = new JobStore(records, this.#kinds, clock);
  }

  /** Registers a kind of job, and returns the function that adds one. */
  define<Payload>(kind: string, definition: JobKind<Payload>): Enqueue<Payload> {
    const { key, strangers, versionOf } = definition;
    this.#kinds.set(kind, definition);
    this.#store.invalidate();
    return async (title, payload, runAt) => {
      const now = this.clock();
      const times = runAt === undefined ? { runAt: now, countedFrom: now } : { runAt };
      const job = { kind, key: key(payload), title, payload, ...times };
      const id = await this.#store.storedId(jobId(kind, job.key));
      const stored = versionOf && (await this.#store.get(id));
      if (stored && !stored.heldUntil && versionOf(stored.payload as Payload) === versionOf(payload)) return;
      if (strangers) await this.#putWithinLimits(id, job, strangers.siteOf(payload), strangers.what);
      else await this.#put(id, job);
      await this.#announce(id);
    };
  }

  /** Registers a kind that data formats 1 and 2 stored, whose payload is a list of jobs to add. */
  defineBatch<Item>(kind: string, add: (item: Item) => Promise<void>): void {
    this.define<Item[]>(kind, {
      key: (items) => JSON.stringify(items),
      async run(items) {
        for (const item of items) await add(item);
      },
    });
  }

  /**
   * Lists the jobs, the owner's before strangers'. Of each, the latest failures come first, and then the rest by
   * their time.
   */
  async list(limit = Infinity): Promise<ListedJob[]> {
    const rank = ({ kind }: Job): number => (this.#kinds.get(kind)?.strangers ? 1 : 0);
    const time = ({ runAt, failedAt = 0 }: Job): number => runAt ?? -failedAt;
    let jobs: ListedJob[] = [];
    for await (const slice of this.#store.slices()) {
      jobs = [...jobs, ...slice.map(([id, job]) => ({ ...job, id }))]
        .sort((a, b) => rank(a) - rank(b) || time(a) - time(b))
        .slice(0, limit);
    }
    return jobs;
  }

  /** Counts the jobs, or those of one kind. What other processes have finished or given up can take a minute to show. */
  async counts(kind?: string): Promise<{ waiting: number; failed: number }> {
    await this.#store.refresh();
    return this.#store.index.counts(kind);
  }

  async retry(id: string): Promise<void> {
    await this.#store.update(
      id,
      (job) =>
        job && { ...job, runAt: this.clock(), attempts: 0, pausedUntil: undefined, failedAt: undefined },
    );
    await this.#announce(id);
  }

  async discard(id: string): Promise<void> {
    await this.#store.update(id, () => undefined);
  }

  /** Works through what is due, and resolves when that is done. Calls may overlap. */
  async runDue(signal?: AbortSignal): Promise<void> {
    await this.#store.refresh();
    const isHeld = await this.isHeld?.();
    const mayRun = (kind?: JobKind<never>): boolean => kind !== undefined && !(isHeld && kind.isOutgoing);
    const now = this.clock();
    const due = this.#store.index
      .waiting()
      .filter(({ kind, dueAt }) => dueAt <= now && mayRun(this.#kinds.get(kind)));
    // A site with one job does not wait behind a site with a hundred.
    const backlogs = countBySite(due);
    const backlogOf = ({ site }: JobSummary): number => backlogs.get(site) ?? 0;
    this.#due = due.sort((a, b) => backlogOf(a) - backlogOf(b) || a.dueAt - b.dueAt);

    const work = [this.#deleteUnwanted()];
    for (const kind of new Set(due.map((job) => job.kind))) {
      for (let i = 0; i < this.#atOnce(kind); i++) work.push(this.#runAll(kind, signal));
    }
    for (const outcome of await Promise.allSettled(work)) {
      if (outcome.status === 'rejected') throw outcome.reason;
    }
  }

  /** Renews the leases of the jobs that are running here, which keeps other processes off them. */
  async renew(): Promise<void> {
    const now = this.clock();
    const ageing = [...this.#running.values()].filter(({ renewedAt }) => now - renewedAt >= RENEW_AFTER);
    await Promise.all(
      ageing.map(async (running) => {
        await this.#store.update(running.id, (job) =>
          job?.heldUntil && this.#running.has(running.id) ? this.#leased(job) : job,
        );
        running.renewedAt = now;
      }),
    );
  }

  #atOnce(kind: string): number {
    return this.#kinds.get(kind)?.atOnce ?? AT_ONCE;
  }

  async #put(id: string, job: NewJob): Promise<void> {
    await this.#store.update(id, (old) => {
      // A pause or a lease that was counted from a later clock would last far too long.
      const isTimely = old !== undefined && !isAheadOfClock(old, this.clock());
      const { pausedUntil, heldUntil } = isTimely ? old : {};
      const runAt = Math.max(job.runAt, pausedUntil ?? 0);
      return { ...job, runAt, pausedUntil, heldUntil, attempts: 0, round: (old?.round ?? 0) + 1 };
    });
  }

  /** Adds a stranger's job if there is room. They go one at a time, so that a burst cannot pass the limits together. */
  #putWithinLimits(id: string, job: NewJob, site: string, what: string): Promise<void> {
    return this.#admissions.run(async () => {
      await this.#store.refresh();
      const waiting = this.#store.index.waiting().filter(({ kind }) => kind === job.kind);
      const isNew = !waiting.some((other) => other.id === id);
      const displaced = isNew ? admit(waiting, site, what) : undefined;
      if (displaced) {
        const reason = new StarPunkError('too_many_requests', 'Given up early, because the queue was full.');
        await this.#store.update(displaced, (old) => old && this.#failed(old, reason));
      }
      await this.#put(id, job);
    });
  }

  async #announce(id: string): Promise<void> {
    this.onWork?.();
    // The job itself is stored, and the others find it at their next scan.
    await this.#store
      .announce(id)
      .catch((err: unknown) => this.log.warn({ err }, 'Telling other processes of a job failed'));
  }

  async #deleteUnwanted(): Promise<void> {
    const { index } = this.#store;
    index.trimFailed();
    await Promise.all(
      index
        .takeUnwanted(DELETED_AT_ONCE)
        // One that has been retried or added again meanwhile stays.
        .map(({ id, failedAt }) =>
          this.#store.update(id, (job) => (job?.failedAt === failedAt ? undefined : job)),
        ),
    );
  }

  async #runAll(kind: string, signal?: AbortSignal): Promise<void> {
    while (!signal?.aborted) {
      const next = this.#takeNext(kind);
      if (!next) return;
      this.#running.set(next.id, { ...next, renewedAt: this.clock() });
      try {
        await this.#run(next.id, signal);
      } finally {
        this.#running.delete(next.id);
      }
    }
  }

  /** The next due job of a kind, if there is room to run one. */
  #takeNext(kind: string): JobSummary | undefined {
    const running = [...this.#running.values()].filter((job) => job.kind === kind);
    if (running.length >= this.#atOnce(kind)) return undefined;
    const bySite = countBySite(running);
    const hasRoom = (site?: string): boolean =>
      site === undefined || (bySite.get(site) ?? 0) < AT_ONCE_PER_SITE;
    const busyLanes = new Set(running.flatMap(({ lane }) => lane ?? []));
    const isFree = ({ id, lane }: JobSummary): boolean =>
      !this.#running.has(id) && (lane === undefined || !busyLanes.has(lane));
    const position = this.#due.findIndex((job) => job.kind === kind && isFree(job) && hasRoom(job.site));
    return position < 0 ? undefined : this.#due.splice(position, 1)[0];
  }

  async #run(id: string, signal?: AbortSignal): Promise<void> {
    const job = await this.#claim(id);
    if (!job) return;
    let failure: { error: unknown } | undefined;
    try {
      await this.#kinds.get(job.kind)?.run(job.payload as never);
    } catch (error) {
      failure = { error };
      if (!signal?.aborted) this.log.warn({ job: job.title, attempt: job.attempts }, messageOf(error));
    }
    await this.#store.update(id, (current) => {
      // A job that the shutdown cut off runs again at the next start.
      if (current?.round !== job.round || (failure && signal?.aborted)) {
        return current && { ...current, heldUntil: undefined };
      }
      return failure && this.#failed(job, failure.error);
    });
  }

  /** Takes a lease on a job. Undefined if it is not due, as when another process was quicker. */
  async #claim(id: string): Promise<Job | undefined> {
    let isOurs = false;
    const claimed = await this.#store.update(id, (job) => {
      isOurs = job !== undefined && dueTimeOf(job, this.clock()) <= this.clock();
      if (!job || !isOurs) return job;
      const runAt = Math.min(job.runAt ?? Infinity, this.clock());
      return this.#leased({ ...job, runAt, pausedUntil: undefined, attempts: job.attempts + 1 });
    });
    return isOurs ? claimed : undefined;
  }

  #leased(job: Job): Job {
    const now = this.clock();
    return { ...job, heldUntil: now + LEASE, countedFrom: now };
  }

  /**
   * The job after a failed attempt: given up, or due again after a wait that grows from five seconds to about a
   * day.
   */
  #failed({ runAt, heldUntil, ...job }: Job, error: unknown): Job {
    const lastError = messageOf(error).slice(0, 500);
    const isPermanent = error instanceof StarPunkError && error.code !== 'temporarily_unavailable';
    if (isPermanent || job.attempts >= MAX_ATTEMPTS) return { ...job, lastError, failedAt: this.clock() };
    const asked = error instanceof TryAgain ? Math.min(error.delayFrom(this.clock()), 7 * DAY) : 0;
    return {
      ...job,
      lastError,
      pausedUntil: this.clock() + asked,
      runAt: this.clock() + Math.max(asked, 5 * SECOND * 4 ** (job.attempts - 1)),
    };
  }
}
