import { StarPunkError } from '#core/errors';
import { NoteService, TagService, type Page, type PageRequest } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import {
  ArchivePage,
  HomePage,
  isListedWhole,
  MonthPage,
  PhotosPage,
  SearchPage,
  TagPage,
  TagsPage,
  type PageView,
} from '#views';
import type { Context } from 'koa';
import { cacheable, dependsOnlyOn } from '../cache/response-cache.js';
import { topicOf } from '../cache/topics.js';
import { FediverseSwitch } from '../composition/fediverse.js';
import { PageSender } from '../context/page-sender.js';
import { parameterOf, queryOf } from '../context/request.js';
import { redirectPermanently } from '../context/response.js';
import { offerAlternate } from '../middleware/activitypub-alternates.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

const PHOTO_POSTS_PER_PAGE = 48;

export const pageRoutes = defineRoutes(
  { notes: NoteService, tags: TagService, fediverse: FediverseSwitch, pages: PageSender, urls: SiteUrls },
  (router, { notes, tags, fediverse, pages, urls }) => {
    const reader = notes.as('visitor');

    /** The page of a list that a request asks for, and its canonical URL. */
    async function listPage(ctx: Context, selection: PageRequest): Promise<{ page: Page; url: string }> {
      const { before, after } = Object.fromEntries(queryOf(ctx));
      const page = await reader.list({ ...selection, before, after });
      if ((before || after) && page.notes.length === 0) {
        throw new StarPunkError('not_found', 'There are no more posts.');
      }
      return { page, url: urls.to(ctx.path.replace(/(?<=.)\/$/, ''), page.newer ? { before, after } : {}) };
    }

    /** Answers with a list, in which long notes stand as their opening. */
    function sendList<Props extends { page: Page }>(
      ctx: Context,
      View: PageView<Props>,
      props: Props,
    ): Promise<void> {
      const { notes: shown } = props.page;
      return pages.render(ctx, View, props, shown, shown.filter(isListedWhole));
    }

    router.options('/', allowAnyOrigin);

    router.get('/', allowAnyOrigin, cacheable, async (ctx) => {
      const { page, url } = await listPage(ctx, {});
      const isFirstPage = !page.newer;
      const pinned = isFirstPage ? await reader.pinned() : [];
      // The cursors stay those of the whole list, so the next page starts where it would without any pins.
      const others = page.notes.filter(({ id }) => !pinned.some((note) => note.id === id));
      const shown = [...pinned, ...others];
      const props = { page: { ...page, notes: others }, url, pinned };
      offerAlternate(ctx, (await fediverse.get())?.addresses.actor);
      await pages.render(ctx, HomePage, props, shown, shown.filter(isListedWhole));
    });

    router.get('/photos', cacheable, async (ctx) => {
      const list = await listPage(ctx, { postType: 'photo', limit: PHOTO_POSTS_PER_PAGE });
      await pages.render(ctx, PhotosPage, list, list.page.notes, []);
    });

    router.get('/tags', cacheable, async (ctx) => pages.render(ctx, TagsPage, { tags: await reader.tags() }));

    router.get('/tag/:tag', cacheable, async (ctx) => {
      const successor = await tags.successorOf(parameterOf(ctx, 'tag'));
      if (successor) return redirectPermanently(ctx, urls.tag(successor));
      const tag = await reader.tag(parameterOf(ctx, 'tag'));
      if (tag.key !== ctx.params.tag) return redirectPermanently(ctx, urls.tag(tag.key));
      const list = await listPage(ctx, { tag: tag.key });
      dependsOnlyOn(ctx, { topics: [topicOf.tag(tag.key)] });
      await sendList(ctx, TagPage, { tag, ...list });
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
      dependsOnlyOn(ctx, { topics: [topicOf.month(month)] });
      await sendList(ctx, MonthPage, { month, ...list });
    });

    router.get('/search', cacheable, async (ctx) => {
      const query =
        queryOf(ctx)
          .get('q')
          ?.replace(/\p{Cc}/gu, ' ')
          .trim() ?? '';
      const { page } = await listPage(ctx, { search: query });
      await pages.render(ctx, SearchPage, { query, page }, page.notes);
    });
  },
);

function nothingThen(): StarPunkError {
  return new StarPunkError('not_found', 'Nothing was published then.');
}
