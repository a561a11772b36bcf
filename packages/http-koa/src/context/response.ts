import type { Log } from '#core/log';
import { describeError, type Failure, type Reply } from '#http';
import type { Context } from 'koa';

export function sendReply(ctx: Context, { status, headers = {}, body }: Reply): void {
  ctx.status = status;
  if (body) ctx.body = body;
  // Last, since setting a body changes the type and the length.
  ctx.set(headers);
}

export function redirectPermanently(ctx: Context, url: string): void {
  ctx.status = 301;
  // A slug can be changed back, and a browser that remembered the redirect would go round in circles.
  ctx.set('Cache-Control', 'no-store');
  ctx.redirect(url);
}

/** Logs an error and gives the response its status and headers. The body is left to the caller. */
export function reportError(ctx: Context, err: unknown, log: Log): Failure {
  const failure = describeError(err);
  const { status, message } = failure;
  // Never the query: it can hold a token.
  const details = { method: ctx.method, path: ctx.path, status, address: ctx.ip };
  if (status >= 500) log.error({ ...details, err }, message);
  else log.info({ ...details, cause: ((err as Error).cause as Error | undefined)?.message }, message);

  // A client that is still sending would otherwise never get to read the answer.
  ctx.req.resume();
  for (const header of ['Location', 'ETag', 'Last-Modified']) ctx.remove(header);
  ctx.set(failure.headers);
  ctx.status = status;
  return failure;
}
