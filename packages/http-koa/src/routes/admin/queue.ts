import { JobQueue } from '#core/queue';
import { SiteUrls } from '#core/site-urls';
import { MAX_JOBS_SHOWN, QueuePage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { idIn } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

export const queueRoutes = defineRoutes(
  { queue: JobQueue, pages: PageSender, sessionAuth: SessionAuth, urls: SiteUrls },
  (router, { queue, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);

    owner.get('/admin/queue', async (ctx) => {
      // One more than is shown tells whether there are more.
      await pages.render(ctx, QueuePage, { jobs: await queue.list(MAX_JOBS_SHOWN + 1) });
    });

    owner.post('/admin/queue/retry', async (ctx, form) => {
      await queue.retry(idIn(form));
      sessionAuth.redirect(ctx, urls.to('/admin/queue'), 'Trying again.');
    });

    owner.post('/admin/queue/discard', async (ctx, form) => {
      await queue.discard(idIn(form));
      sessionAuth.redirect(ctx, urls.to('/admin/queue'), 'Discarded.');
    });
  },
);
