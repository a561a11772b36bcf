import { StarPunkError } from '#core/errors';
import type { NoteVersion } from '#core/history/note-history';
import type Router from '@koa/router';
import { OwnerRouter } from '../auth/owner-router.js';
import type { Services } from '../services.js';

export function historyRoutes(router: Router, services: Services): void {
  const { notes, pages, browser, urls } = services;
  const owner = new OwnerRouter(router, services);

  /** Versions are numbered from 1, oldest first. */
  async function versionOf(id: number, number: number): Promise<NoteVersion> {
    const version = (await notes.history(id))[number - 1];
    if (!version) throw new StarPunkError('not_found', 'The note has no such version.');
    return version;
  }

  owner.get('/admin/history/:id', async (ctx) => {
    const { HistoryPage } = await import('./history-pages.js');
    const note = await notes.as('owner').get(Number(ctx.params.id));
    await pages.render(ctx, HistoryPage, { note, versions: await notes.history(note.id) });
  });

  owner.get('/admin/history/:id/:number', async (ctx) => {
    const { VersionPage } = await import('./history-pages.js');
    const note = await notes.as('owner').get(Number(ctx.params.id));
    const number = Number(ctx.params.number);
    await pages.render(ctx, VersionPage, { note, number, version: await versionOf(note.id, number) });
  });

  owner.post('/admin/history/:id/:number', async (ctx) => {
    const id = Number(ctx.params.id);
    const note = await notes.revert(id, await versionOf(id, Number(ctx.params.number)));
    browser.redirect(ctx, urls.note(note), 'Restored. The version that it replaced is in the history.');
  });
}
