import type { ListedJob } from '#core/queue/job-queue';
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

  owner.get('/admin/queue', async (ctx) => {
    // One more than is shown tells whether there are more.
    await pages.render(ctx, QueuePage, { jobs: await queue.list(MAX_SHOWN + 1) });
  });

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

function QueuePage({ jobs }: { jobs: ListedJob[] }): VNode {
  return (
    <AdminLayout title="Queue">
      <h1>Queue</h1>
      <Rows empty="Nothing is waiting. Webmentions, hub pings and cross-posts show here until they are done.">
        {jobs.slice(0, MAX_SHOWN).map(({ id, title, runAt, attempts, lastError }) => (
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
      {jobs.length > MAX_SHOWN && <p class="hint">Only the first {MAX_SHOWN} are shown.</p>}
    </AdminLayout>
  );
}
