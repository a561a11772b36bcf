import type Router from '@koa/router';
import { sendUnlessFresh } from '../http/conditional.js';
import type { Services } from '../services.js';
import { buildFeed } from './feed.js';
import { toRss } from './rss.js';

export function feedRoutes(router: Router, { notes, pages }: Services): void {
  router.get('/feed.xml', async (ctx) => {
    const page = await notes.as('visitor').list({ limit: 50 });
    ctx.set('Cache-Control', 'public, max-age=300');
    sendUnlessFresh(
      ctx,
      'application/rss+xml; charset=utf-8',
      await toRss(buildFeed(await pages.site(page.notes), page.notes)),
    );
  });
}
