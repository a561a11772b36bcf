import { hasCode } from '#core/errors';
import { NoteService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import type { Context, Middleware } from 'koa';
import { recipe } from '../composition/container.js';
import { redirectPermanently } from '../context/response.js';

/** Redirects the addresses that imported notes had, wherever the site has no page of its own. */
export const redirectOldAddresses = recipe(
  { notes: NoteService, urls: SiteUrls },
  ({ notes, urls }): Middleware => {
    /** Says whether a note had this address. Rejects with the code `gone` if that note is deleted. */
    async function redirect(ctx: Context, path: string): Promise<boolean> {
      for (const alias of new Set([urls.prefix + path, path])) {
        try {
          redirectPermanently(ctx, urls.note(await notes.as('visitor').findByAlias(alias)));
          return true;
        } catch (error) {
          if (hasCode(error, 'gone')) throw error;
        }
      }
      return false;
    }

    return async (ctx, next) => {
      const isRead = ctx.method === 'GET' || ctx.method === 'HEAD';
      // WordPress's short links are all on the home page.
      const shortLink = isRead && ctx.path === '/' && /(?<=[?&])(p|page_id)=\d+/.exec(ctx.search)?.[0];
      if (shortLink && (await redirect(ctx, `/?${shortLink}`))) return;
      try {
        await next();
      } catch (error) {
        if (!isRead || !hasCode(error, 'not_found')) throw error;
        const isOld =
          (await redirect(ctx, ctx.url)) || (ctx.search !== '' && (await redirect(ctx, ctx.path)));
        if (!isOld) throw error;
      }
    };
  },
);
