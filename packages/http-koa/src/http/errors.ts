import { StarPunkError } from '#core/errors';
import type { Log } from '#core/log';
import type Router from '@koa/router';
import type { Context, Middleware } from 'koa';
import type { Services } from '../services.js';
import { ErrorPage } from '../views/error-page.js';

const MICROPUB = /^(\/api)?\/micropub/;
const SPEAKS_JSON = /^\/(micropub|api|webmention)(\/|$)/;

export interface Failure {
  status: number;
  code: string;
  message: string;
}

/** What may be told of an error. */
export function describeError(error: unknown): Failure {
  if (!(error instanceof StarPunkError)) {
    return {
      status: 500,
      code: 'server_error',
      message: 'Something went wrong here. The log has the details.',
    };
  }
  // Micropub has no code of its own for a body that is too large.
  const code = error.code === 'too_large' ? 'invalid_request' : error.code;
  return { status: error.status, code, message: error.message };
}

/** Logs an error and gives the response its status. The body is left to the caller. */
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
  ctx.set('Cache-Control', 'no-store');
  if (status === 401) ctx.set('WWW-Authenticate', 'Bearer');
  if (status === 429) ctx.set('Retry-After', '60');
  ctx.status = status;
  return failure;
}

/** Turns every error into a response and a line in the log. */
export function handleErrors({ log, pages, refusals }: Services): Middleware {
  return async (ctx, next) => {
    try {
      await next();
    } catch (error) {
      const { status, code, message } = reportError(ctx, error, log);
      if (MICROPUB.test(ctx.path))
        refusals.add({ status, reason: message, userAgent: ctx.get('User-Agent') });
      if (SPEAKS_JSON.test(ctx.path) || ctx.accepts('html', 'json') === 'json')
        ctx.body = { error: code, error_description: message };
      else await pages.render(ctx, ErrorPage, { status, message });
    }
  };
}

export function refuseUnmatched(router: Router): Middleware {
  return (ctx) => {
    const methods = new Set(router.match(ctx.path, ctx.method).path.flatMap((layer) => layer.methods));
    if (methods.size === 0) throw new StarPunkError('not_found', 'There is nothing at this address.');
    const allowed = [...methods].join(', ');
    ctx.set('Allow', allowed);
    ctx.status = 405;
    ctx.body = { error: 'invalid_request', error_description: `This address takes ${allowed}.` };
  };
}
