import { StarPunkError } from '#core/errors';
import type { Page, Selection } from '#core/notes/note-reader';
import type Router from '@koa/router';
import type { Context } from 'koa';
import { stateOf } from '../admin/note-state.js';
import { shared } from '../cache/response-cache.js';
import { queryOf } from '../http/read-body.js';
import { allowAnyOrigin } from '../http/security.js';
import type { Services } from '../services.js';
import { ArchivePage, MonthPage } from './archive-pages.js';
import { HomePage } from './home-page.js';
import { NotePage } from './note-page.js';
import { SearchPage } from './search-page.js';
import { TagPage, TagsPage } from './tag-pages.js';

export function pageRoutes(router: Router, { notes, mentions, pages, urls, browser, clock }: Services): void {
  const reader = notes.as('visitor');

  /** The page of a list that a request asks for, and its canonical URL. */
  async function listed(
    ctx: Context,
    selection: Selection & { search?: string },
  ): Promise<{ page: Page; url: string }> {
    const { before, after } = Object.fromEntries(queryOf(ctx));
    const page = await reader.list({ ...selection, before, after });
    if ((before || after) && page.notes.length === 0)
      throw new StarPunkError('not_found', 'There are no more notes.');
    return { page, url: urls.to(ctx.path.replace(/(?<=.)\/$/, ''), page.newer ? { before, after } : {}) };
  }

  router.options('/', allowAnyOrigin);

  router.get('/', allowAnyOrigin, shared, async (ctx) => {
    const list = await listed(ctx, {});
    await pages.render(ctx, HomePage, list, list.page.notes);
  });

  router.get('/note/:slug', shared, async (ctx) => {
    const isOwner = await browser.isOwner(ctx);
    const note = await notes.as(isOwner ? 'owner' : 'visitor').find(ctx.params.slug!);
    if (note.deleted) throw new StarPunkError('gone', 'This note has been deleted.');
    if (note.slug !== ctx.params.slug) return moved(ctx, urls.note(note));
    const state = isOwner ? stateOf(note, clock()) : undefined;
    await pages.render(
      ctx,
      NotePage,
      { note, state, mentions: await mentions.under(note.id), ...(await reader.neighbours(note)) },
      [note],
    );
  });

  router.get('/notes/:slug', (ctx) => moved(ctx, urls.note({ slug: encodeURIComponent(ctx.params.slug!) })));

  router.get('/tags', shared, async (ctx) => pages.render(ctx, TagsPage, { tags: await reader.tags() }));

  router.get('/tag/:tag', shared, async (ctx) => {
    const tag = await reader.tag(ctx.params.tag!);
    if (tag.key !== ctx.params.tag) return moved(ctx, urls.tag(tag.key));
    const list = await listed(ctx, { tag: tag.key });
    await pages.render(ctx, TagPage, { tag, ...list }, list.page.notes);
  });

  router.get('/archive{/:year}', shared, async (ctx) => {
    const { year } = ctx.params;
    const months = (await reader.months()).filter(({ month }) => !year || month.startsWith(`${year}-`));
    if (year && months.length === 0) throw nothingThen();
    await pages.render(ctx, ArchivePage, { months, url: urls.to(year ? `/archive/${year}` : '/archive') });
  });

  router.get('/archive/:year/:month', shared, async (ctx) => {
    const month = `${ctx.params.year}-${ctx.params.month}`;
    const list = /^\d{4}-\d\d$/.test(month) && (await listed(ctx, { month }));
    if (!list || list.page.notes.length === 0) throw nothingThen();
    await pages.render(ctx, MonthPage, { month, ...list }, list.page.notes);
  });

  router.get('/search', shared, async (ctx) => {
    const query =
      queryOf(ctx)
        .get('q')
        ?.replace(/\p{Cc}/gu, ' ')
        .trim() ?? '';
    await pages.render(ctx, SearchPage, { query, page: (await listed(ctx, { search: query })).page });
  });
}

export function moved(ctx: Context, url: string): void {
  ctx.status = 301;
  // A slug can be changed back, and a browser that remembered the redirect would go round in circles.
  ctx.set('Cache-Control', 'no-store');
  ctx.redirect(url);
}

function nothingThen(): StarPunkError {
  return new StarPunkError('not_found', 'Nothing was published then.');
}
