import { unescape } from 'node:querystring';
import type { Note } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import type { Context, Middleware, Next, ParameterizedContext } from 'koa';
import { visitOf } from '../auth/session-auth.js';
import { recipe } from '../composition/container.js';
import { CLOCK, SETTINGS } from '../composition/tokens.js';
import { isProxied } from '../middleware/security.js';
import { CachedResponse } from './cached-response.js';
import { PageStore, type StoredPage } from './page-store.js';
import { SiteChanges } from './site-changes.js';
import { ALL_NOTES, topicsShownWith, type Dependencies } from './topics.js';

/** The only query parameters that a cacheable response may depend on. */
const PARAMETERS = ['before', 'after', 'q', 'v', 'p', 'page_id', 'feed'];

interface CacheState {
  dependencies?: Dependencies;
}

/** Marks a route whose answer is the same for every visitor. By default any listed note can change it. */
export function cacheable(ctx: ParameterizedContext, next: Next): Promise<unknown> {
  stateOf(ctx).dependencies = { topics: [ALL_NOTES] };
  return next();
}

/** Says that fewer writes than that can change the answer of a `cacheable` route. Call it before `showsNotes`. */
export function dependsOnlyOn(ctx: ParameterizedContext, dependencies: Dependencies): void {
  stateOf(ctx).dependencies = dependencies;
}

/** Says that the answer also changes with the files and reply contexts of these notes. */
export function showsNotes(ctx: ParameterizedContext, notes: Note[], urls: SiteUrls): void {
  stateOf(ctx).dependencies?.topics.push(...notes.flatMap((note) => topicsShownWith(note, urls)));
}

/** Keeps the answers of `cacheable` routes until they change. It comes before all other middleware. */
export const responseCache = recipe(
  { changes: SiteChanges, settings: SETTINGS, clock: CLOCK },
  ({ changes, settings, clock }): Middleware => {
    const store = new PageStore();
    changes.onChange((change) => store.drop(change));

    async function render(ctx: Context, next: Next): Promise<StoredPage | undefined> {
      const { changedAt } = changes;
      const hostHeaders = ctx.res.getHeaders();
      await next();
      const { dependencies } = stateOf(ctx);
      if (ctx.status !== 200 || !dependencies || visitOf(ctx)) return undefined;
      // Any other body, such as an object or a stream, is left for Koa to send.
      if (typeof ctx.body !== 'string' && !Buffer.isBuffer(ctx.body)) return undefined;
      const ownHeaders = Object.entries(ctx.res.getHeaders()).filter(
        ([name, value]) => hostHeaders[name] !== value,
      );
      const body = Buffer.from(ctx.body);
      return { response: new CachedResponse(Object.fromEntries(ownHeaders), body, changedAt), dependencies };
    }

    /** A visitor's answer that is not in the cache. Visitors who ask for it at the same time share one render. */
    async function renderShared(ctx: Context, next: Next, key: string): Promise<StoredPage | undefined> {
      const shared = store.underWay(key);
      if (shared) return (await shared) ?? render(ctx, next);
      const making = render(ctx, next);
      // Only the address itself fills an entry, so no other spelling can plant its answer there.
      if (ctx.url === key && isPlainlySpelt(key)) await store.fill(key, making);
      return making;
    }

    return async (ctx, next) => {
      const { req, res } = ctx;
      if (req.method !== 'GET' && req.method !== 'HEAD') {
        await next();
        return;
      }
      const key = keyOf(ctx.url);
      const isCurrent = changes.isCurrent || (await changes.check());
      const isVisitor =
        !req.headers.cookie?.includes('starpunk_session') && !(settings.isLocalTrial && isProxied(req));
      const usesCache = isCurrent && isVisitor;
      let response = usesCache ? store.get(key) : undefined;
      response ??= (await (usesCache ? renderShared(ctx, next, key) : render(ctx, next)))?.response;
      if (!response) return;
      ctx.respond = false;
      await response.send(req, res, clock());
    };
  },
);

function stateOf(ctx: ParameterizedContext): CacheState {
  return ctx.state;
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
