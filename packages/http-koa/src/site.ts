import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NoteService } from '#core/notes/note-service';
import { createApp } from './app.js';
import { composeServices } from './composition/compose.js';
import type { Ports, Services } from './services.js';
import { readSettings } from './settings/settings.js';
import { startUpkeep } from './upkeep.js';

export interface SiteOptions extends Partial<Ports> {
  /** Named as in the environment, such as `{ SITE_URL: 'https://example.com/blog/' }`. */
  settings?: Record<string, string | undefined>;
}

export interface Site {
  /** The address of the home page. */
  url: string;
  notes: NoteService;
  /** For `node:http` and Express. A request outside the site's path goes to `next`, or else gets a 404. */
  handler: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** Releases every handle. Stop sending requests first. */
  close(): Promise<void>;
}

export async function openSite({ settings = {}, ...ports }: SiteOptions = {}): Promise<Site> {
  return startSite(await composeServices(readSettings(settings), ports));
}

export function startSite(services: Services): Site {
  const { settings, urls, notes, log, close } = services;
  for (const warning of settings.warnings) log.warn({}, warning);
  startUpkeep(services);
  const handle = createApp(services).callback();

  const handler: Site['handler'] = (request, response, next) => {
    // Express takes the mount path out of `url`.
    const path = pathWithin(
      urls.prefix,
      (request as { originalUrl?: string }).originalUrl ?? request.url ?? '',
    );
    if (path !== undefined) void handle(Object.assign(request, { url: path }), response);
    else if (next) next();
    else response.writeHead(404, { 'Content-Type': 'text/plain' }).end(`This site is at ${urls.home}\n`);
  };
  return { url: urls.home, notes, handler, close };
}

function pathWithin(prefix: string, url: string): string | undefined {
  if (!url.startsWith(prefix)) return undefined;
  const rest = url.slice(prefix.length);
  if (rest.startsWith('/')) return rest;
  return rest === '' || rest.startsWith('?') ? `/${rest}` : undefined;
}
