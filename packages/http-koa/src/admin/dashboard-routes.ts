import { BackupStatusFile } from '#backup/backup-status';
import type { Note } from '#core/notes/note';
import { oneOf } from '#core/notes/note-input';
import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../auth/owner-router.js';
import { queryOf } from '../http/read-body.js';
import type { Services } from '../services.js';
import { ConfirmPage, DashboardPage } from './dashboard-page.js';
import { SELECTIONS, type NoteState } from './note-state.js';

export function dashboardRoutes(router: Router, services: Services): void {
  const { notes, mentions, folderSync, pages, browser, urls, clock, settings } = services;
  const { dataPath, backupTarget } = settings;
  const owner = new OwnerRouter(router, services);
  const idOf = (ctx: RouterContext): number => Number(ctx.params.id);
  const noteOf = (ctx: RouterContext): Promise<Note> => notes.as('owner').get(idOf(ctx));

  owner.get('/admin', async (ctx) => {
    const { show, q, before, after } = Object.fromEntries(queryOf(ctx));
    const state = show ? oneOf(Object.keys(SELECTIONS) as NoteState[], show, 'show') : undefined;
    const page = await notes
      .as('owner')
      .list({ ...(state && SELECTIONS[state]), search: q || undefined, before, after });
    await pages.render(ctx, DashboardPage, {
      page,
      state,
      q,
      now: clock(),
      waiting: (await mentions.all()).filter(({ status }) => status === 'waiting').length,
      backup: backupTarget ? await new BackupStatusFile(dataPath, backupTarget).read() : undefined,
      problems: (await folderSync?.problems().catch(() => [])) ?? [],
    });
  });

  owner.post('/admin/publish/:id', async (ctx) => {
    browser.redirect(ctx, urls.note(await notes.update(idOf(ctx), { status: 'published' })), 'Published.');
  });

  for (const verb of ['delete', 'purge'] as const) {
    owner.get(`/admin/${verb}/:id`, async (ctx) =>
      pages.render(ctx, ConfirmPage, { verb, note: await noteOf(ctx) }),
    );
  }

  owner.post('/admin/delete/:id', async (ctx) => {
    await notes.delete(idOf(ctx));
    browser.redirect(ctx, urls.to('/admin'), 'Deleted. You can restore it under Deleted.');
  });

  owner.post('/admin/restore/:id', async (ctx) => {
    await notes.restore(idOf(ctx));
    browser.redirect(ctx, urls.to('/admin'), 'Restored.');
  });

  owner.post('/admin/restore-file/:id', async (ctx) => {
    await folderSync?.restore((await noteOf(ctx)).id);
    browser.redirect(ctx, urls.to('/admin'), 'The file is back.');
  });

  owner.post('/admin/purge/:id', async (ctx) => {
    await notes.purge(idOf(ctx));
    browser.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Purged.');
  });
}
