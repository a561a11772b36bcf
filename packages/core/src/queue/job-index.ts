import { DAY, type Clock } from '#core/clock';
import { LIMITS } from '#core/limits';
import { dueTimeOf, jobId, type Job, type JobKind } from './job.js';

/** What the queue has to know of a job without reading it. */
export interface JobSummary {
  id: string;
  /** The id that it would get today. */
  currentId: string;
  kind: string;
  /** Only for a stranger's job. */
  site?: string;
  lane?: string;
  dueAt: number;
  /** How often it has failed since it was last added. */
  failures: number;
  failedAt: number;
}

const KEEP_FAILED = 14 * DAY;
/** How many jobs may wait for deletion: about as many as go between two scans. The next scan finds the rest. */
const MAX_UNWANTED = 15_000;

/** Summaries of the stored jobs. They may be out of date, so a job is checked again when it is written. */
export class JobIndex {
  readonly #waiting = new Map<string, JobSummary>();
  readonly #failed = new Map<string, JobSummary>();
  readonly #oldIds = new Map<string, string>();
  /** Failed jobs that are past a limit, but still stored. */
  #unwanted: Pick<JobSummary, 'id' | 'failedAt'>[] = [];

  /** While strangers' failed jobs are at their overall limit, when the oldest of those that are kept failed. */
  #oldestKept = -Infinity;

  constructor(
    private readonly kinds: ReadonlyMap<string, JobKind<never>>,
    private readonly clock: Clock,
  ) {}

  /** Records a job, or forgets the id if there is none. */
  set(id: string, job: Job | undefined): void {
    this.#remove(id);
    if (!job) return;
    // Spares the work of summarising most of a large backlog.
    const { failedAt = Infinity } = job;
    if (failedAt < this.#oldestKept && this.kinds.get(job.kind)?.strangers) {
      return this.#markUnwanted(id, failedAt);
    }
    const summary = this.#summarise(id, job);
    if (job.failedAt === undefined) this.#waiting.set(id, summary);
    else this.#failed.set(id, summary);
    if (summary.currentId !== id) this.#oldIds.set(summary.currentId, id);
  }

  ids(): string[] {
    return [...this.#waiting.keys(), ...this.#failed.keys()];
  }

  oldIdOf(currentId: string): string | undefined {
    return this.#oldIds.get(currentId);
  }

  waiting(): JobSummary[] {
    return [...this.#waiting.values()];
  }

  /** Of one kind, or of all. */
  counts(kind?: string): { waiting: number; failed: number } {
    const count = (jobs: Map<string, JobSummary>): number =>
      kind ? [...jobs.values()].filter((job) => job.kind === kind).length : jobs.size;
    return { waiting: count(this.#waiting), failed: count(this.#failed) };
  }

  /** Marks as unwanted the failed jobs that are too old, and all but the newest of those from strangers. */
  trimFailed(): void {
    const keptBySite = new Map<string, number>();
    let keptInAll = 0;
    this.#oldestKept = -Infinity;
    const newestFirst = [...this.#failed.values()].sort((a, b) => b.failedAt - a.failedAt);
    for (const { id, site, failedAt } of newestFirst) {
      const kept = site === undefined ? 0 : (keptBySite.get(site) ?? 0);
      const isTooMany =
        site !== undefined && (kept >= LIMITS.failedJobsPerSite || keptInAll >= LIMITS.failedJobs);
      if (isTooMany || this.clock() - failedAt > KEEP_FAILED) {
        this.#remove(id);
        this.#markUnwanted(id, failedAt);
      } else if (site !== undefined) {
        keptBySite.set(site, kept + 1);
        keptInAll++;
        if (keptInAll === LIMITS.failedJobs) this.#oldestKept = failedAt;
      }
    }
  }

  /** Hands over some of the unwanted jobs for deletion. */
  takeUnwanted(count: number): Pick<JobSummary, 'id' | 'failedAt'>[] {
    return this.#unwanted.splice(0, count);
  }

  forgetUnwanted(): void {
    this.#unwanted = [];
  }

  #markUnwanted(id: string, failedAt: number): void {
    if (this.#unwanted.length < MAX_UNWANTED) this.#unwanted.push({ id, failedAt });
  }

  #remove(id: string): void {
    const summary = this.#waiting.get(id) ?? this.#failed.get(id);
    if (summary && this.#oldIds.get(summary.currentId) === id) this.#oldIds.delete(summary.currentId);
    this.#waiting.delete(id);
    this.#failed.delete(id);
  }

  #summarise(id: string, job: Job): JobSummary {
    const { kind, attempts, lastError, failedAt = Infinity } = job;
    const summary = {
      id,
      currentId: id,
      kind,
      dueAt: dueTimeOf(job, this.clock()),
      failures: lastError ? attempts : 0,
      failedAt,
    };
    const definition = this.kinds.get(kind);
    if (!definition) return summary;
    try {
      const payload = job.payload as never;
      const currentId = jobId(kind, job.key ?? definition.key(payload));
      const site = definition.strangers?.siteOf(payload);
      return { ...summary, currentId, site, lane: definition.laneOf?.(payload) };
    } catch {
      // A damaged payload must not stop the other jobs. This one fails when it is run.
      return summary;
    }
  }
}
