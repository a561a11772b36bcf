import { MINUTE } from '#core/clock';
import { sha256 } from '#core/crypto';

/** A job as it is stored. */
export interface Job {
  kind: string;
  /** Adding a job with the same kind and key replaces this one. Jobs in data format 1 have none. */
  key?: string;
  /** What it does, in words for the owner. */
  title: string;
  payload: unknown;
  /** Absent once it has failed for good. */
  runAt?: number;
  attempts: number;
  lastError?: string;
  /** Grows when the job is added again, so that a run under way does not finish the new one. */
  round: number;
  /** The end of the lease, while some process is running it. */
  heldUntil?: number;
  /** The other side has asked for a pause until then, which adding the job again does not end. */
  pausedUntil?: number;
  failedAt?: number;
  /** What the clock showed when these times were counted from it. Absent if `runAt` is a date of its own. */
  countedFrom?: number;
}

/** More than the clocks of two nodes differ by. */
const CLOCK_TOLERANCE = 5 * MINUTE;

/** One kind of job. */
export interface JobKind<Payload> {
  /** Says which payloads are the same job. Stored jobs depend on it, so it must never change. */
  key: (payload: Payload) => string;
  /** A `StarPunkError` fails the job for good, unless its code is `temporarily_unavailable`. */
  run: (payload: Payload) => Promise<void>;
  /** Adding a job changes nothing while one with the same key and the same version waits, or has failed. */
  versionOf?: (payload: Payload) => string;
  /** It acts on other sites in this one's name, and so waits while the queue is held. */
  isOutgoing?: true;
  /** How many of these jobs run at once in a process, if the default is too few. */
  atOnce?: number;
  /** Jobs in the same lane run one after another in a process, the one that has been due longest first. */
  laneOf?: (payload: Payload) => string;
  /** For a kind that strangers can add. Its jobs are then limited in number, overall and for each site. */
  strangers?: {
    /** What the jobs are, for the message about a limit. */
    what: string;
    siteOf: (payload: Payload) => string;
  };
}

/** Where a new job is stored. */
export function jobId(kind: string, key: string): string {
  return sha256(JSON.stringify([kind, key]));
}

/** When a job may next be started, which for a failed one is never. A clock that was set back does not delay it. */
export function dueTimeOf(job: Job, now: number): number {
  const { runAt, heldUntil = 0 } = job;
  if (runAt === undefined) return Infinity;
  return isAheadOfClock(job, now) ? now : Math.max(runAt, heldUntil);
}

/** Whether the clock has been set back since the job's times were counted. */
export function isAheadOfClock({ countedFrom = 0 }: Job, now: number): boolean {
  return countedFrom > now + CLOCK_TOLERANCE;
}
