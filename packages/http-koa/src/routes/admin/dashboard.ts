import { BackupStatusFile } from '#backup';
import { NoteService, oneOf, SELECTIONS, type Note, type NoteState } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { ConfirmPage, DashboardPage } from '#views';
import { Mentions } from '#webmention';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { CLOCK, FOLDER_SYNC, SETTINGS } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { idIn, queryOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

export const dashboardRoutes = defineRoutes(
  {
    notes: NoteService,
    mentions: Mentions,
    folderSync: FOLDER_SYNC,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    settings: SETTINGS,
    clock: CLOCK,
  },
  (router, { notes, mentions, folderSync, pages, sessionAuth, urls, settings, clock }) => {
    const { dataPath, backupTarget } = settings;
    const owner = new OwnerRouter(router, sessionAuth);
    const idOf = (ctx: RouterContext): number => Number(ctx.params.id);
    const noteOf = (ctx: RouterContext): Promise<Note> => notes.as('owner').get(idOf(ctx));

    owner.get('/admin', async (ctx) => {
      const { show, q, before, after } = Object.fromEntries(queryOf(ctx));
      const state = show ? oneOf(Object.keys(SELECTIONS) as NoteState[], show, 'show') : undefined;
      const page = await notes
        .as('owner')
        .list({ ...(state && SELECTIONS[state]), search: q || undefined, before, after });
      const props = {
        page,
        state,
        q,
        now: clock(),
        waiting: await mentions.countWaiting(),
        backup: backupTarget ? await new BackupStatusFile(dataPath, backupTarget).read() : undefined,
        problems: (await folderSync?.problems().catch(() => [])) ?? [],
      };
      await pages.render(ctx, DashboardPage, props, q ? page.notes : []);
    });

    for (const verb of ['delete', 'purge'] as const) {
      owner.get(`/admin/${verb}/:id`, async (ctx) =>
        pages.render(ctx, ConfirmPage, { verb, note: await noteOf(ctx) }),
      );
    }

    owner.post('/admin/delete/:id', async (ctx) => {
      await notes.delete(idOf(ctx));
      sessionAuth.redirect(ctx, urls.to('/admin'), 'Deleted. You can restore it under Deleted.');
    });

    owner.post('/admin/restore/:id', async (ctx) => {
      await notes.restore(idOf(ctx));
      sessionAuth.redirect(ctx, urls.to('/admin'), 'Restored.');
    });

    owner.post('/admin/restore-file/:id', async (ctx) => {
      await folderSync?.restore((await noteOf(ctx)).id);
      sessionAuth.redirect(ctx, urls.to('/admin'), 'The file is back.');
    });

    owner.post('/admin/dismiss', async (ctx, form) => {
      await folderSync?.dismiss(idIn(form));
      sessionAuth.redirect(ctx, urls.to('/admin'));
    });

    owner.post('/admin/purge/:id', async (ctx) => {
      await notes.purge(idOf(ctx));
      sessionAuth.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Purged.');
    });
  },
);
