import { StarPunkError } from '#core/errors';
import { NoteService, type NoteVersion } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { HistoryPage, VersionPage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { defineRoutes } from '../define-routes.js';

export const historyRoutes = defineRoutes(
  { notes: NoteService, pages: PageSender, sessionAuth: SessionAuth, urls: SiteUrls },
  (router, { notes, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);

    /** A note's version by its number. They are numbered from 1, oldest first. */
    async function versionOf(id: number, number: number): Promise<NoteVersion> {
      const version = (await notes.history(id))[number - 1];
      if (!version) throw new StarPunkError('not_found', 'The note has no such version.');
      return version;
    }

    owner.get('/admin/history/:id', async (ctx) => {
      const note = await notes.as('owner').get(Number(ctx.params.id));
      await pages.render(ctx, HistoryPage, { note, versions: await notes.history(note.id) });
    });

    owner.get('/admin/history/:id/:number', async (ctx) => {
      const note = await notes.as('owner').get(Number(ctx.params.id));
      const number = Number(ctx.params.number);
      await pages.render(ctx, VersionPage, { note, number, version: await versionOf(note.id, number) });
    });

    owner.post('/admin/history/:id/:number', async (ctx) => {
      const id = Number(ctx.params.id);
      const note = await notes.revert(id, await versionOf(id, Number(ctx.params.number)));
      sessionAuth.redirect(ctx, urls.note(note), 'Restored. The version that it replaced is in the history.');
    });
  },
);
