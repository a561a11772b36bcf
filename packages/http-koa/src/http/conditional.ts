import type { Context } from 'koa';

/** Koa's own `fresh` is false with `Cache-Control: no-cache`, which `fetch` adds to every conditional request. */
export function isFresh(ctx: Context): boolean {
  delete ctx.headers['cache-control'];
  return ctx.fresh;
}
