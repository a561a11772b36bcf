import { StarPunkError } from '#core/errors';
import { NoteService, stateOf, type Page, type Selection } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { ArchivePage, HomePage, MonthPage, NotePage, SearchPage, TagPage, TagsPage } from '#views';
import { Mentions } from '#webmention';
import type { Context } from 'koa';
import { SessionAuth } from '../auth/session-auth.js';
import { cacheable } from '../cache/response-cache.js';
import { CLOCK } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { parameterOf, queryOf } from '../context/request.js';
import { redirectPermanently } from '../context/response.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const pageRoutes = defineRoutes(
  {
    notes: NoteService,
    mentions: Mentions,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    clock: CLOCK,
  },
  (router, { notes, mentions, pages, sessionAuth, urls, clock }) => {
    const reader = notes.as('visitor');

    /** The page of a list that a request asks for, and its canonical URL. */
    async function listPage(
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

    router.get('/', allowAnyOrigin, cacheable, async (ctx) => {
      const list = await listPage(ctx, {});
      await pages.render(ctx, HomePage, list, list.page.notes);
    });

    router.get('/note/:slug', cacheable, async (ctx) => {
      const isOwner = await sessionAuth.isOwner(ctx);
      const note = await notes.as(isOwner ? 'owner' : 'visitor').open(parameterOf(ctx, 'slug'));
      if (note.slug !== ctx.params.slug) return redirectPermanently(ctx, urls.note(note));
      const state = isOwner ? stateOf(note, clock()) : undefined;
      await pages.render(
        ctx,
        NotePage,
        { note, state, mentions: await mentions.under(note.id), ...(await reader.neighbours(note)) },
        [note],
      );
    });

    router.get('/notes/:slug', (ctx) =>
      redirectPermanently(ctx, urls.note({ slug: encodeURIComponent(parameterOf(ctx, 'slug')) })),
    );

    router.get('/tags', cacheable, async (ctx) => pages.render(ctx, TagsPage, { tags: await reader.tags() }));

    router.get('/tag/:tag', cacheable, async (ctx) => {
      const tag = await reader.tag(parameterOf(ctx, 'tag'));
      if (tag.key !== ctx.params.tag) return redirectPermanently(ctx, urls.tag(tag.key));
      const list = await listPage(ctx, { tag: tag.key });
      await pages.render(ctx, TagPage, { tag, ...list }, list.page.notes);
    });

    router.get('/archive{/:year}', cacheable, async (ctx) => {
      const { year } = ctx.params;
      const months = (await reader.months()).filter(({ month }) => !year || month.startsWith(`${year}-`));
      if (year && months.length === 0) throw nothingThen();
      await pages.render(ctx, ArchivePage, { months, url: urls.to(year ? `/archive/${year}` : '/archive') });
    });

    router.get('/archive/:year/:month', cacheable, async (ctx) => {
      const month = `${ctx.params.year}-${ctx.params.month}`;
      const list = /^\d{4}-\d\d$/.test(month) && (await listPage(ctx, { month }));
      if (!list || list.page.notes.length === 0) throw nothingThen();
      await pages.render(ctx, MonthPage, { month, ...list }, list.page.notes);
    });

    router.get('/search', cacheable, async (ctx) => {
      const query =
        queryOf(ctx)
          .get('q')
          ?.replace(/\p{Cc}/gu, ' ')
          .trim() ?? '';
      await pages.render(ctx, SearchPage, { query, page: (await listPage(ctx, { search: query })).page });
    });
  },
);

function nothingThen(): StarPunkError {
  return new StarPunkError('not_found', 'Nothing was published then.');
}
