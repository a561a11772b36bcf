import type { IncomingMessage, ServerResponse } from 'node:http';
import { SiteUrls } from '#core/site-urls';
import { toFetchHandler, type FetchHandler } from '#http';
import { createApp } from './app.js';
import type { Container } from './composition/container.js';
import { SETTINGS } from './composition/tokens.js';
import { isForHostRoot } from './routes/fediverse.js';

/** As much of a Koa context as the site needs, so that any version of Koa fits. */
export interface HostContext {
  req: IncomingMessage;
  res: ServerResponse;
  originalUrl: string;
  respond?: boolean;
}

interface Mounts {
  handler: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  middleware: (ctx: HostContext, next: () => Promise<unknown>) => Promise<unknown>;
  fetch: FetchHandler;
}

/** The site's routes, in the three forms that hosts can mount. */
export function mountsOf(container: Container): Mounts {
  const { urls, settings } = container.pick({ urls: SiteUrls, settings: SETTINGS });
  const handle = createApp(container).callback();

  /** Answers a request if it is the site's, and gives nothing for any other. `isAlone` if no host app would answer. */
  function answer(
    request: IncomingMessage,
    response: ServerResponse,
    fullUrl = request.url,
    isAlone = false,
  ): Promise<void> | undefined {
    const { url } = request;
    const takesRoot = (isAlone || settings.fediverseUsername) && isForHostRoot(fullUrl);
    const path = takesRoot ? fullUrl : pathWithin(urls.prefix, fullUrl ?? '');
    if (path === url) return handle(request, response);
    if (path === undefined) return undefined;
    request.url = path;
    // The host's log should show what was asked for.
    return handle(request, response).finally(() => {
      request.url = url;
    });
  }

  const handler: Mounts['handler'] = (request, response, next) => {
    // Express takes the mount path out of `url`.
    if (answer(request, response, (request as { originalUrl?: string }).originalUrl, !next)) return;
    if (next) next();
    else response.writeHead(404, { 'Content-Type': 'text/plain' }).end(`This site is at ${urls.home}\n`);
  };

  const middleware: Mounts['middleware'] = async (ctx, next) => {
    const answering = answer(ctx.req, ctx.res, ctx.originalUrl);
    if (!answering) return next();
    await answering;
    ctx.respond = false;
  };

  return { handler, middleware, fetch: toFetchHandler(handler) };
}

function pathWithin(prefix: string, url: string): string | undefined {
  if (!url.startsWith(prefix)) return undefined;
  const rest = url.slice(prefix.length);
  if (rest.startsWith('/')) return rest;
  return rest === '' || rest.startsWith('?') ? `/${rest}` : undefined;
}
