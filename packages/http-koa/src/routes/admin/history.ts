import { Autosaves } from '#core/editor';
import { StarPunkError } from '#core/errors';
import { NoteService, type NoteVersion } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { HistoryPage, VersionPage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { defineRoutes } from '../define-routes.js';

export const historyRoutes = defineRoutes(
  { notes: NoteService, autosaves: Autosaves, pages: PageSender, sessionAuth: SessionAuth, urls: SiteUrls },
  (router, { notes, autosaves, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);

    /** A note's version by its number. They are numbered from 1, oldest first. */
    async function versionOf(id: number, number: number): Promise<NoteVersion> {
      const version = (await notes.history(id))[number - 1];
      if (!version) throw new StarPunkError('not_found', 'The post has no such version.');
      return version;
    }

    owner.get('/admin/history/:id', async (ctx) => {
      const note = await notes.as('owner').get(Number(ctx.params.id));
      const versions = await autosaves.list(note, await notes.history(note.id));
      await pages.render(ctx, HistoryPage, { note, versions, showsAll: ctx.query.autosaves === 'all' });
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
