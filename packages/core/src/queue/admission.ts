import { StarPunkError } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { JobSummary } from './job-index.js';

type WaitingJob = Pick<JobSummary, 'id' | 'site' | 'failures'>;

export function countBySite(jobs: Pick<JobSummary, 'site'>[]): Map<string | undefined, number> {
  const counts = new Map<string | undefined, number>();
  for (const { site } of jobs) counts.set(site, (counts.get(site) ?? 0) + 1);
  return counts;
}

/**
 * Decides whether a stranger's new job may join those that wait. Throws if not, and otherwise gives the id of
 * a job that has to make room for it, if there is one.
 */
export function admit(waiting: WaitingJob[], site: string, what: string): string | undefined {
  const counts = countBySite(waiting);
  if ((counts.get(site) ?? 0) >= LIMITS.waitingJobsPerSite) {
    throw limitReached(`${LIMITS.waitingJobsPerSite} ${what} from ${site}`);
  }

  // A site that got past its share before there were limits does not use up the others'.
  let total = 0;
  for (const count of counts.values()) total += Math.min(count, LIMITS.waitingJobsPerSite);
  if (total < LIMITS.waitingJobs) return undefined;

  // Made-up hosts cost nothing and are retried for a day, so they must not be able to keep the queue full.
  const [leastPromising] = waiting
    .filter(({ failures }) => failures > 0)
    .sort((a, b) => b.failures - a.failures);
  if (!leastPromising) throw limitReached(`${LIMITS.waitingJobs} ${what}`);
  return leastPromising.id;
}

function limitReached(jobs: string): StarPunkError {
  return new StarPunkError(
    'too_many_requests',
    `The queue has reached its limit of ${jobs}. Try again later.`,
  );
}
