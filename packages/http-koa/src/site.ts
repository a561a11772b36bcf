import type { IncomingMessage, ServerResponse } from 'node:http';
import { readSettings, type Environment } from '#config';
import { LoginLinks, TokenService } from '#core/access';
import { NoteService, type Note } from '#core/notes';
import { PublishEvents } from '#core/publishing';
import { SiteUrls } from '#core/site-urls';
import { toFetchHandler, type FetchHandler } from '#http';
import { createApp } from './app.js';
import { registerServer, startBackgroundJobs } from './composition/background-jobs.js';
import { BackgroundTasks } from './composition/background-tasks.js';
import { compose, type Composition, type Ports } from './composition/compose.js';
import type { Container } from './composition/container.js';
import { LOG, SETTINGS } from './composition/tokens.js';
import { isForHostRoot } from './routes/fediverse.js';

export interface SiteOptions extends Partial<Ports> {
  /** Named as in the environment, such as `{ SITE_URL: 'https://example.com/blog/' }`. */
  settings?: Environment;
}

/** As much of a Koa context as the site needs, so that any version of Koa fits. */
export interface HostContext {
  req: IncomingMessage;
  res: ServerResponse;
  originalUrl: string;
  respond?: boolean;
}

export interface Site {
  /** The address of the home page. */
  url: string;
  notes: NoteService;
  tokens: TokenService;
  /** `create` resolves with an address that signs the owner in once. */
  loginLinks: { create(): Promise<string> };
  /** For `node:http` and Express. A request outside the site's path goes to `next`, or else gets a 404. */
  handler: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** The same for Koa. */
  middleware: (ctx: HostContext, next: () => Promise<unknown>) => Promise<unknown>;
  /** The same for Hono, Next.js, Astro and whatever else has a web `Request`. Bodies stream both ways. */
  fetch: FetchHandler;
  /** Hears of each note that becomes public in this process, a scheduled one at its time. Returns a function that stops it. */
  onPublish(listener: (note: Note, url: string) => unknown): () => void;
  /** Releases every handle, and closes the storage. Stop sending requests first. */
  close(): Promise<void>;
}

/** Opens a whole site and starts its background work. It listens nowhere: the host hands it requests. */
export async function openSite({ settings = {}, ...ports }: SiteOptions = {}): Promise<Site> {
  const composition = await compose(readSettings(settings), ports);
  try {
    if (!ports.storage) await registerServer(composition.container);
    return startSite(composition);
  } catch (error) {
    await composition.close();
    throw error;
  }
}

export function startSite({ container, close }: Composition): Site {
  const { settings, urls, log } = container.pick({ settings: SETTINGS, urls: SiteUrls, log: LOG });
  for (const { text, remedy } of settings.warnings) log.warn({ remedy }, text);
  const mounts = mountsOf(container);
  startBackgroundJobs(container);

  return {
    url: urls.home,
    ...container.pick({ notes: NoteService, tokens: TokenService, loginLinks: LoginLinks }),
    ...mounts,
    close,
    onPublish: (listener) =>
      container.get(PublishEvents).addListener({
        async onPublishEvent({ before, after }) {
          if (before || !after) return;
          const tasks = container.get(BackgroundTasks);
          tasks.start('A listener to published notes', async () => listener(after, urls.note(after)));
        },
      }),
  };
}

/** The site's routes, in the three forms that hosts can mount. */
export function mountsOf(container: Container): Pick<Site, 'handler' | 'middleware' | 'fetch'> {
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

  const handler: Site['handler'] = (request, response, next) => {
    // Express takes the mount path out of `url`.
    if (answer(request, response, (request as { originalUrl?: string }).originalUrl, !next)) return;
    if (next) next();
    else response.writeHead(404, { 'Content-Type': 'text/plain' }).end(`This site is at ${urls.home}\n`);
  };

  const middleware: Site['middleware'] = async (ctx, next) => {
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
