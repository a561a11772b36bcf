import { unescape } from 'node:querystring';
import { MiB } from '#core/limits';
import type { Context, Middleware, Next, ParameterizedContext } from 'koa';
import { LRUCache } from 'lru-cache';
import { visitOf } from '../auth/session-auth.js';
import { recipe } from '../composition/container.js';
import { CLOCK, SETTINGS } from '../composition/tokens.js';
import { isProxied } from '../middleware/security.js';
import { CachedResponse } from './cached-response.js';
import { SiteChanges, type CacheEpoch } from './site-changes.js';

/** The only query parameters that a cacheable response may depend on. */
const PARAMETERS = ['before', 'after', 'q', 'v', 'p', 'page_id'];

/** Marks a route whose answer is the same for every visitor. */
export function cacheable(ctx: ParameterizedContext, next: Next): Promise<unknown> {
  Object.assign(ctx.state, { isCacheable: true });
  return next();
}

/** Keeps the answers of `cacheable` routes until the site changes. It comes before all other middleware. */
export const responseCache = recipe(
  { changes: SiteChanges, settings: SETTINGS, clock: CLOCK },
  ({ changes, settings, clock }): Middleware => {
    const pages = newCache(12 * MiB);
    // Anyone can make up cursors and searches, so those must not push out the pages.
    const queries = newCache(2 * MiB);
    let cachedEpoch: CacheEpoch | undefined;

    function cacheFor(key: string, epoch: CacheEpoch): LRUCache<string, CachedResponse> {
      if (epoch !== cachedEpoch) {
        pages.clear();
        queries.clear();
        cachedEpoch = epoch;
      }
      return key.includes('?') ? queries : pages;
    }

    async function render(
      ctx: Context,
      next: Next,
      key: string,
      epoch?: CacheEpoch,
    ): Promise<CachedResponse | undefined> {
      const hostHeaders = ctx.res.getHeaders();
      await next();
      if (ctx.status !== 200 || !(ctx.state as { isCacheable?: true }).isCacheable || visitOf(ctx))
        return undefined;
      const ownHeaders = Object.entries(ctx.res.getHeaders()).filter(
        ([name, value]) => hostHeaders[name] !== value,
      );
      const body = Buffer.from(ctx.body as string);
      const response = new CachedResponse(Object.fromEntries(ownHeaders), body, epoch?.since ?? clock());
      // Only the address itself fills an entry, so no other spelling can plant its answer there.
      const isCanonical = ctx.url === key && isPlainlySpelt(key);
      if (epoch && epoch === cachedEpoch && isCanonical) cacheFor(key, epoch).set(key, response);
      return response;
    }

    return async (ctx, next) => {
      const { req, res } = ctx;
      if (req.method !== 'GET' && req.method !== 'HEAD') {
        await next();
        return;
      }
      const key = keyOf(ctx.url);
      const epoch = changes.known ?? (await changes.check());
      const isVisitor =
        !req.headers.cookie?.includes('starpunk_session') && !(settings.isLocalTrial && isProxied(req));
      const hit = epoch && cacheFor(key, epoch).get(key);
      const response = (isVisitor && hit) || (await render(ctx, next, key, epoch));
      if (!response) return;
      ctx.respond = false;
      await response.send(req, res, clock());
    };
  },
);

function newCache(maxSize: number): LRUCache<string, CachedResponse> {
  return new LRUCache({ maxSize, sizeCalculation: ({ size }, key) => size + key.length });
}

function keyOf(url: string): string {
  const start = url.indexOf('?');
  if (start < 0) return url;
  const known = [...new URLSearchParams(url.slice(start))].filter(([name]) => PARAMETERS.includes(name));
  return url.slice(0, start) + (known.length > 0 ? `?${new URLSearchParams(known).toString()}` : '');
}

/** Whether the path is percent-encoded as the site itself would do it, of the countless ways that there are. */
function isPlainlySpelt(key: string): boolean {
  const path = key.replace(/\?.*/s, '');
  return path.split('/').every((part) => part === encodeURIComponent(unescape(part)));
}
