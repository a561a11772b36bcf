import type { Job } from '#core/queue/job-queue';
import type Router from '@koa/router';
import type { VNode } from 'preact';
import { OwnerRouter } from '../auth/owner-router.js';
import { idIn } from '../http/read-body.js';
import type { Services } from '../services.js';
import { Action, AdminLayout, Instant, Rows } from './controls.js';

const MAX_SHOWN = 200;

export function queueRoutes(router: Router, services: Services): void {
  const { queue, pages, browser, urls } = services;
  const owner = new OwnerRouter(router, services);

  owner.get('/admin/queue', async (ctx) => pages.render(ctx, QueuePage, { jobs: await queue.list() }));

  for (const [action, done] of [
    ['retry', 'Trying again.'],
    ['discard', 'Discarded.'],
  ] as const) {
    owner.post(`/admin/queue/${action}`, async (ctx, form) => {
      await queue[action](idIn(form));
      browser.redirect(ctx, urls.to('/admin/queue'), done);
    });
  }
}

function QueuePage({ jobs }: { jobs: (Job & { id: string })[] }): VNode {
  // What strangers have sent comes last, so that a flood of it hides nothing of the owner's.
  const sorted = jobs.toSorted((a, b) => Number(a.kind === 'verify') - Number(b.kind === 'verify'));
  return (
    <AdminLayout title="Queue">
      <h1>Queue</h1>
      <Rows empty="Nothing is waiting. Webmentions, hub pings and cross-posts show here until they are done.">
        {sorted.slice(0, MAX_SHOWN).map(({ id, title, runAt, attempts, lastError }) => (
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
      {jobs.length > MAX_SHOWN && <p class="hint">And {jobs.length - MAX_SHOWN} more.</p>}
    </AdminLayout>
  );
}
