import { StarPunkError } from '#core/errors';
import type Router from '@koa/router';
import { stateOf } from '../admin/note-state.js';
import { queryOf } from '../http/read-body.js';
import { allowAnyOrigin } from '../http/security.js';
import type { Services } from '../services.js';
import { HomePage } from './home-page.js';
import { NotePage } from './note-page.js';

export function pageRoutes(router: Router, { notes, pages, urls, browser, clock }: Services): void {
  router.options('/', allowAnyOrigin);

  router.get('/', allowAnyOrigin, async (ctx) => {
    const { before, after } = Object.fromEntries(queryOf(ctx));
    const page = await notes.as('visitor').list({ before, after });
    await pages.render(ctx, HomePage, page, page.notes);
  });

  router.get('/note/:slug', async (ctx) => {
    const isOwner = await browser.isOwner(ctx);
    const note = await notes.as(isOwner ? 'owner' : 'visitor').find(ctx.params.slug!);
    if (note.deleted) throw new StarPunkError('gone', 'This note has been deleted.');
    const state = isOwner ? stateOf(note, clock()) : undefined;
    if (note.slug === ctx.params.slug) return pages.render(ctx, NotePage, { note, state }, [note]);
    ctx.status = 301;
    // A slug can be changed back, and a browser that remembered this would go round in circles.
    ctx.set('Cache-Control', 'no-store');
    ctx.redirect(urls.note(note));
  });

  router.get('/notes/:slug', (ctx) => {
    ctx.status = 301;
    ctx.redirect(urls.note({ slug: encodeURIComponent(ctx.params.slug!) }));
  });
}
