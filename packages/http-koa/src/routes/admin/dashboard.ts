import { BackupStatusFile } from '#backup';
import { invalid } from '#core/errors';
import { NoteService, oneOf, SELECTIONS, type Note, type Selection } from '#core/notes';
import { Identity } from '#core/publishing';
import { SiteUrls } from '#core/site-urls';
import { ConfirmPage, DashboardPage, type DashboardFilter } from '#views';
import { ResponseService } from '#core/responses';
import type { RouterContext } from '@koa/router';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { CLOCK, FOLDER_SYNC, SETTINGS } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { idIn, queryOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

const FILTERS: Record<DashboardFilter, Selection> = {
  ...SELECTIONS,
  pinned: { pinned: true },
  pages: { kind: 'pages' },
};

export const dashboardRoutes = defineRoutes(
  {
    notes: NoteService,
    responses: ResponseService,
    folderSync: FOLDER_SYNC,
    identity: Identity,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    settings: SETTINGS,
    clock: CLOCK,
  },
  (router, { notes, responses, folderSync, identity, pages, sessionAuth, urls, settings, clock }) => {
    const { dataPath, backupTarget } = settings;
    const owner = new OwnerRouter(router, sessionAuth);
    const idOf = (ctx: RouterContext): number => Number(ctx.params.id);
    const noteOf = (ctx: RouterContext): Promise<Note> => notes.as('owner').get(idOf(ctx));

    owner.get('/admin', async (ctx) => {
      const { show, q, before, after } = Object.fromEntries(queryOf(ctx));
      const filter = show ? oneOf(Object.keys(FILTERS) as DashboardFilter[], show, 'show') : undefined;
      const page = await notes
        .as('owner')
        .list({ kind: 'all', ...(filter && FILTERS[filter]), search: q || undefined, before, after });
      const props = {
        page,
        filter,
        search: ctx.search,
        q,
        now: clock(),
        heldFrom: await identity.heldFrom(),
        waiting: await responses.countWaiting(),
        backup: backupTarget ? await new BackupStatusFile(dataPath, backupTarget).read() : undefined,
        problems: (await folderSync?.problems().catch(() => [])) ?? [],
      };
      await pages.render(ctx, DashboardPage, props, q ? page.notes : []);
    });

    for (const [verb, pinned] of Object.entries({ pin: true, unpin: false })) {
      owner.post(`/admin/${verb}/:id`, async (ctx) => {
        if ((await noteOf(ctx)).page) throw invalid('A page cannot be pinned.');
        await notes.update(idOf(ctx), { pinned });
        const list = urls.to('/admin', Object.fromEntries(queryOf(ctx)));
        sessionAuth.redirect(ctx, list, pinned ? 'Pinned to the top of the home page.' : 'Unpinned.');
      });
    }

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

    owner.post('/admin/resume', async (ctx) => {
      await identity.resume();
      sessionAuth.redirect(ctx, urls.to('/admin'), 'The site is sending again.');
    });

    owner.post('/admin/dismiss', async (ctx, form) => {
      await folderSync?.dismiss(idIn(form));
      sessionAuth.redirect(ctx, urls.to('/admin'));
    });

    owner.post('/admin/purge/:id', async (ctx) => {
      await notes.purge(idOf(ctx));
      sessionAuth.redirect(ctx, urls.to('/admin', { show: 'deleted' }), 'Deleted for good.');
    });
  },
);
