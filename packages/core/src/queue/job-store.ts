import { MINUTE, type Clock } from '#core/clock';
import { Mutex } from '#core/concurrency';
import type { Records, RecordStore } from '#core/records';
import { JobIndex } from './job-index.js';
import type { Job, JobKind } from './job.js';

/** The ids of the jobs that were last added or retried by any process, and how many there have been in all. */
interface RecentJobs {
  count: number;
  ids: string[];
}

const NO_RECENT_JOBS: RecentJobs = { count: 0, ids: [] };
const KEPT_RECENT_IDS = 50;
// A queue with more jobs than this is scanned that much less often.
const JOBS_SCANNED_PER_MINUTE = 10_000;
// Ids are hashes in hex, so these prefixes cut the collection into even slices.
const PREFIXES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
const SMALL_SLICE = 20;

/**
 * The stored jobs, with an index of them in memory. A record store cannot be asked what is due, so a process
 * that adds a job also names it in one small record, and that is all that an idle process reads each second.
 * A scan once a minute finds what was never named there, for instance because of a crash.
 */
export class JobStore {
  readonly index: JobIndex;
  readonly #jobs: RecordStore<Job>;
  readonly #recent: RecordStore<RecentJobs>;
  readonly #refreshes = new Mutex();
  #seenCount = 0;
  #scannedAt = -Infinity;
  #scanInterval = MINUTE;

  constructor(
    records: Records,
    kinds: ReadonlyMap<string, JobKind<never>>,
    private readonly clock: Clock,
  ) {
    this.#jobs = records('jobs');
    this.#recent = records('recent-jobs');
    this.index = new JobIndex(kinds, clock);
  }

  /** Brings the index up to date with what other processes have added. */
  refresh(): Promise<void> {
    return this.#refreshes.run(async () => {
      const { count, ids } = (await this.#recent.get('ids')) ?? NO_RECENT_JOBS;
      const unseen = count - this.#seenCount;
      const hasLostTrack = unseen < 0 || unseen > ids.length;
      if (hasLostTrack || Math.abs(this.clock() - this.#scannedAt) >= this.#scanInterval) await this.#scan();
      else for (const id of new Set(ids.slice(0, unseen))) this.index.set(id, await this.#jobs.get(id));
      this.#seenCount = count;
    });
  }

  /** Makes the next refresh read every job. */
  invalidate(): void {
    this.#scannedAt = -Infinity;
  }

  /** The id under which the job with this `jobId` is stored, which differs for one from data format 1. */
  async storedId(id: string): Promise<string> {
    if (this.#scannedAt === -Infinity) await this.refresh();
    const oldId = this.index.oldIdOf(id);
    return oldId && (await this.#jobs.get(oldId)) ? oldId : id;
  }

  get(id: string): Promise<Job | undefined> {
    return this.#jobs.get(id);
  }

  async update(id: string, change: (job: Job | undefined) => Job | undefined): Promise<Job | undefined> {
    const job = await this.#jobs.update(id, change);
    this.index.set(id, job);
    return job;
  }

  /** Tells the other processes of a job that is due sooner than they know. */
  async announce(id: string): Promise<void> {
    await this.#recent.update('ids', ({ count, ids } = NO_RECENT_JOBS) => ({
      count: count + 1,
      ids: [id, ...ids].slice(0, KEPT_RECENT_IDS),
    }));
  }

  /** Every job: all at once, or in slices if there are so many that they would fill the memory. */
  async *slices(): AsyncGenerator<[id: string, job: Job][]> {
    const sample = await this.#jobs.list(PREFIXES[0]);
    for (const prefix of sample.length <= SMALL_SLICE ? [''] : PREFIXES) yield await this.#jobs.list(prefix);
  }

  async #scan(): Promise<void> {
    const missing = new Set(this.index.ids());
    this.index.forgetUnwanted();
    let count = 0;
    for await (const slice of this.slices()) {
      for (const [id, job] of slice) {
        missing.delete(id);
        this.index.set(id, job);
      }
      this.index.trimFailed();
      count += slice.length;
    }
    for (const id of missing) this.index.set(id, undefined);
    this.#scannedAt = this.clock();
    this.#scanInterval = MINUTE * Math.max(1, count / JOBS_SCANNED_PER_MINUTE);
  }
}
