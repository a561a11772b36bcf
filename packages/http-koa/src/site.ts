import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Audience } from '#core/announcing/announcer';
import type { NoteService } from '#core/notes/note-service';
import type { Note } from '#core/notes/note';
import { createApp } from './app.js';
import { composeServices } from './composition/compose.js';
import type { Ports, Services } from './services.js';
import type { Environment } from './settings/setting-reader.js';
import { readSettings } from './settings/settings.js';
import { joinServers, startUpkeep } from './upkeep.js';

export interface SiteOptions extends Partial<Ports> {
  /** Named as in the environment, such as `{ SITE_URL: 'https://example.com/blog/' }`. */
  settings?: Environment;
}

/** As much of a Koa context as the site needs, so that any version of Koa fits. */
interface HostContext {
  req: IncomingMessage;
  res: ServerResponse;
  originalUrl: string;
  respond?: boolean;
}

export interface Site {
  /** The address of the home page. */
  url: string;
  notes: NoteService;
  /** For `node:http` and Express. A request outside the site's path goes to `next`, or else gets a 404. */
  handler: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** The same for Koa. */
  middleware: (ctx: HostContext, next: () => Promise<unknown>) => Promise<unknown>;
  /** Hears of each note that becomes public in this process, a scheduled one at its time. Returns a function that stops it. */
  onPublish(listener: (note: Note, url: string) => unknown): () => void;
  /** Releases every handle, and closes the storage. Stop sending requests first. */
  close(): Promise<void>;
}

export async function openSite({ settings = {}, ...ports }: SiteOptions = {}): Promise<Site> {
  const services = await composeServices(readSettings(settings), ports);
  try {
    if (!ports.storage) await joinServers(services);
    return startSite(services);
  } catch (error) {
    await services.close();
    throw error;
  }
}

export function startSite(services: Services): Site {
  const { settings, urls, notes, announcer, background, log, close } = services;
  for (const warning of settings.warnings) log.warn({}, warning);
  startUpkeep(services);
  const handle = createApp(services).callback();

  /** Gives nothing for a request that is not the site's. */
  function take(
    request: IncomingMessage,
    response: ServerResponse,
    fullUrl = request.url,
  ): Promise<void> | undefined {
    const { url } = request;
    const path = pathWithin(urls.prefix, fullUrl ?? '');
    if (path === url) return handle(request, response);
    if (path === undefined) return undefined;
    request.url = path;
    // The host's log should show what was asked for.
    return handle(request, response).finally(() => (request.url = url));
  }

  return {
    url: urls.home,
    notes,
    close,
    handler(request, response, next) {
      // Express takes the mount path out of `url`.
      if (take(request, response, (request as { originalUrl?: string }).originalUrl)) return;
      if (next) next();
      else response.writeHead(404, { 'Content-Type': 'text/plain' }).end(`This site is at ${urls.home}\n`);
    },
    middleware: (ctx, next) =>
      take(ctx.req, ctx.res, ctx.originalUrl)?.then(() => (ctx.respond = false)) ?? next(),
    onPublish(listener) {
      const audience: Audience = {
        async tell({ before, after }) {
          if (after && !before)
            void background.run('A listener to published notes', async () =>
              listener(after, urls.note(after)),
            );
        },
      };
      announcer.audiences.add(audience);
      return () => announcer.audiences.delete(audience);
    },
  };
}

function pathWithin(prefix: string, url: string): string | undefined {
  if (!url.startsWith(prefix)) return undefined;
  const rest = url.slice(prefix.length);
  if (rest.startsWith('/')) return rest;
  return rest === '' || rest.startsWith('?') ? `/${rest}` : undefined;
}
