import type Router from '@koa/router';
import { OwnerRouter } from '../auth/owner-router.js';
import { idIn, queryOf, readForm } from '../http/read-body.js';
import { allowAnyOrigin } from '../http/security.js';
import type { Services } from '../services.js';
import { ModerationPage } from './moderation-page.js';

const PAGE_SIZE = 50;

export function mentionRoutes(router: Router, services: Services): void {
  const { receiver, mentionLimit, mentions, notes, pages, browser, urls } = services;
  const owner = new OwnerRouter(router, services);

  router.get('/webmention', (ctx) => {
    ctx.body = 'This is a Webmention endpoint. POST a form with "source" and "target" to it.\n';
  });

  router.post('/webmention', allowAnyOrigin, async (ctx) => {
    mentionLimit.count(ctx.ip);
    await receiver.accept(await readForm(ctx));
    ctx.status = 202;
    ctx.body = 'Accepted. It will be verified shortly.\n';
  });

  owner.get('/admin/mentions', async (ctx) => {
    const [all, start] = [await mentions.all(), Math.max(0, Number(queryOf(ctx).get('from')) || 0)];
    const shown = all.slice(start, start + PAGE_SIZE);
    const rows = await Promise.all(
      shown.map(async (mention) => ({
        mention,
        note: await notes
          .as('owner')
          .get(mention.noteId)
          .catch(() => undefined),
      })),
    );
    const next = all.length > start + PAGE_SIZE ? start + PAGE_SIZE : undefined;
    await pages.render(ctx, ModerationPage, { rows, next, blocked: await mentions.blockedHosts() });
  });

  for (const [action, done] of [
    ['approve', 'Approved.'],
    ['delete', 'Deleted.'],
    ['block', 'Blocked.'],
    ['unblock', 'Unblocked.'],
  ] as const) {
    owner.post(`/admin/mentions/${action}`, async (ctx, form) => {
      await mentions[action](idIn(form));
      browser.redirect(ctx, urls.to('/admin/mentions'), done);
    });
  }
}
