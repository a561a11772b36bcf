import type { Log } from '#core/log';
import type { Middleware } from 'koa';

/** These take a POST, but store nothing. Nor does most of what comes to the fediverse inbox, in floods. */
const ONLY_READS = /\/(preview|passkey-options|introspect|ap\/inbox)$/;

/** Logs each request that has changed something. A refused one is logged with its error instead. */
export function logWrites(log: Log): Middleware {
  return async (ctx, next) => {
    await next();
    const isWrite = ['POST', 'PUT', 'DELETE'].includes(ctx.method) && !ONLY_READS.test(ctx.path);
    if (!isWrite || ctx.status >= 400) return;
    log.info({ method: ctx.method, path: ctx.path, status: ctx.status, address: ctx.ip }, 'Request done');
  };
}
