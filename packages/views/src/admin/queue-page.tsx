import type { ListedJob } from '#core/queue';
import type { VNode } from 'preact';
import { Action, AdminLayout, Instant, Rows } from './controls.js';

export const MAX_JOBS_SHOWN = 200;

export function QueuePage({ jobs }: { jobs: ListedJob[] }): VNode {
  return (
    <AdminLayout title="Queue">
      <h1>Queue</h1>
      <Rows empty="Nothing is waiting. Webmentions, hub pings and cross-posts show here until they are done.">
        {jobs.slice(0, MAX_JOBS_SHOWN).map(({ id, title, runAt, attempts, lastError }) => (
          <li>
            <div>
              {title}
              <p class="hint">
                {runAt ? (
                  <>
                    Next try: <Instant at={runAt} />
                  </>
                ) : (
                  'Given up'
                )}
                {lastError && ` · Attempt ${attempts}: ${lastError}`}
              </p>
              <div class="actions">
                {lastError && (
                  <Action action="/admin/queue/retry" id={id}>
                    Retry now
                  </Action>
                )}
                <Action action="/admin/queue/discard" id={id}>
                  Discard
                </Action>
              </div>
            </div>
          </li>
        ))}
      </Rows>
      {jobs.length > MAX_JOBS_SHOWN && <p class="hint">Only the first {MAX_JOBS_SHOWN} are shown.</p>}
    </AdminLayout>
  );
}
