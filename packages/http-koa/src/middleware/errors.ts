import { StarPunkError } from '#core/errors';
import { failureReply, methodNotAllowed } from '#http';
import { MicropubErrorLog } from '#micropub';
import { ErrorPage } from '#views';
import type Router from '@koa/router';
import type { Middleware } from 'koa';
import { recipe } from '../composition/container.js';
import { LOG } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { reportError, sendReply } from '../context/response.js';

const MICROPUB = /^(\/api)?\/micropub/;
const SPEAKS_JSON = /^\/(micropub|api|webmention|ap|\.well-known\/(webfinger|nodeinfo))(\/|$)/;

/** Turns every error into a response and a line in the log. */
export const handleErrors = recipe(
  { pages: PageSender, micropubErrorLog: MicropubErrorLog, log: LOG },
  ({ pages, micropubErrorLog, log }): Middleware =>
    async (ctx, next) => {
      try {
        await next();
      } catch (error) {
        const failure = reportError(ctx, error, log);
        const { status, message } = failure;
        if (MICROPUB.test(ctx.path)) {
          micropubErrorLog.add({ status, reason: message, userAgent: ctx.get('User-Agent') });
        }
        const wantsJson = SPEAKS_JSON.test(ctx.path) || ctx.accepts('html', 'json') === 'json';
        if (wantsJson) sendReply(ctx, failureReply(failure));
        else await pages.render(ctx, ErrorPage, { status, message });
      }
    },
);

/** Answers what no route has taken: 404, or 405 if the address takes other methods. */
export function refuseUnmatched(router: Router): Middleware {
  return (ctx) => {
    const methods = new Set(router.match(ctx.path, ctx.method).path.flatMap((layer) => layer.methods));
    if (methods.size === 0) throw new StarPunkError('not_found', 'There is nothing at this address.');
    sendReply(ctx, methodNotAllowed([...methods]));
  };
}
