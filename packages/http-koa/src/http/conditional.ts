import { sha256 } from '#core/access/secrets';
import type { Context } from 'koa';

/** Sends a body with its ETag, or 304 to a client that has it. */
export function sendUnlessFresh(ctx: Context, type: string, body: string | Buffer): void {
  ctx.type = type;
  ctx.body = body;
  ctx.etag = sha256(body).slice(0, 32);
  if (isFresh(ctx)) ctx.status = 304;
}

/** Koa's own `fresh` is false with `Cache-Control: no-cache`, which `fetch` adds to every conditional request. */
export function isFresh(ctx: Context): boolean {
  delete ctx.headers['cache-control'];
  return ctx.fresh;
}
