import { unescape } from 'node:querystring';
import { MiB } from '#core/limits';
import type { Context, Middleware, Next, ParameterizedContext } from 'koa';
import { LRUCache } from 'lru-cache';
import { visitOf } from '../auth/browser-sessions.js';
import { isProxied } from '../http/security.js';
import type { Services } from '../services.js';
import { CachedResponse } from './cached-response.js';
import type { Period } from './site-changes.js';

/** The only ones that a shared response may depend on. */
const PARAMETERS = ['before', 'after', 'q', 'v', 'p', 'page_id'];

/** For routes whose answer is the same for every visitor. */
export function shared(ctx: ParameterizedContext, next: Next): Promise<unknown> {
  Object.assign(ctx.state, { isShared: true });
  return next();
}

/** Keeps the answers of `shared` routes until the site changes. It comes before all other middleware. */
export function responseCache({ changes, settings, clock }: Services): Middleware {
  const newCache = (maxSize: number): LRUCache<string, CachedResponse> =>
    new LRUCache({ maxSize, sizeCalculation: ({ size }, key) => size + key.length });
  // Anyone can make up cursors and searches, so those must not push out the pages.
  const [pages, queries] = [newCache(12 * MiB), newCache(2 * MiB)];
  let filledIn: Period | undefined;

  function cacheFor(key: string, period: Period): LRUCache<string, CachedResponse> {
    if (period !== filledIn) for (const cache of [pages, queries]) cache.clear();
    filledIn = period;
    return key.includes('?') ? queries : pages;
  }

  async function render(
    ctx: Context,
    next: Next,
    key: string,
    period?: Period,
  ): Promise<CachedResponse | undefined> {
    const hostHeaders = ctx.res.getHeaders();
    await next();
    if (ctx.status !== 200 || !(ctx.state as { isShared?: true }).isShared || visitOf(ctx)) return undefined;
    const own = Object.entries(ctx.res.getHeaders()).filter(([name, value]) => hostHeaders[name] !== value);
    const response = new CachedResponse(
      Object.fromEntries(own),
      Buffer.from(ctx.body as string),
      period?.since ?? clock(),
    );
    // Only the address itself fills an entry, so no other spelling can plant its answer there.
    if (period && period === filledIn && ctx.url === key && isPlainlySpelt(key))
      cacheFor(key, period).set(key, response);
    return response;
  }

  return async (ctx, next) => {
    const { req, res } = ctx;
    if (req.method !== 'GET' && req.method !== 'HEAD') return void (await next());
    const [key, period] = [keyOf(req.url!), changes.known ?? (await changes.check())];
    const isAnyone =
      !req.headers.cookie?.includes('starpunk_session') && !(settings.isLocalTrial && isProxied(req));
    const hit = period && cacheFor(key, period).get(key);
    const response = (isAnyone && hit) || (await render(ctx, next, key, period));
    if (!response) return;
    ctx.respond = false;
    await response.send(req, res, clock());
  };
}

function keyOf(url: string): string {
  const start = url.indexOf('?');
  if (start < 0) return url;
  const known = [...new URLSearchParams(url.slice(start))].filter(([name]) => PARAMETERS.includes(name));
  return url.slice(0, start) + (known.length > 0 ? `?${new URLSearchParams(known).toString()}` : '');
}

/** One path can be percent-encoded in countless ways. */
function isPlainlySpelt(key: string): boolean {
  return key
    .split('?')[0]!
    .split('/')
    .every((part) => part === encodeURIComponent(unescape(part)));
}
