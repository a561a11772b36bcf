import { hasCode } from '#core/errors';
import type { Context, Middleware } from 'koa';
import type { Services } from '../services.js';
import { moved } from './routes.js';

/** Redirects the addresses that imported notes had, wherever the site has no page of its own. */
export function redirectOldAddresses({ notes, urls }: Services): Middleware {
  async function redirect(ctx: Context, path: string): Promise<boolean> {
    for (const alias of new Set([urls.prefix + path, path])) {
      const note = await notes
        .as('visitor')
        .findByAlias(alias)
        .catch(() => undefined);
      if (note) return (moved(ctx, urls.note(note)), true);
    }
    return false;
  }

  return async (ctx, next) => {
    if (ctx.method !== 'GET' && ctx.method !== 'HEAD') return void (await next());
    // WordPress's short links are all on the home page.
    const shortLink = ctx.path === '/' && /(?<=[?&])(p|page_id)=\d+/.exec(ctx.search)?.[0];
    if (shortLink && (await redirect(ctx, `/?${shortLink}`))) return;
    await next().catch(async (error: unknown) => {
      const isOld =
        hasCode(error, 'not_found') &&
        ((await redirect(ctx, ctx.url)) || (ctx.search !== '' && (await redirect(ctx, ctx.path))));
      if (!isOld) throw error;
    });
  };
}
