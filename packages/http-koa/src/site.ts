import type { IncomingMessage, ServerResponse } from 'node:http';
import { readSettings, type Environment } from '#config';
import { LoginLinks, TokenService } from '#core/access';
import { NoteService, type Note } from '#core/notes';
import { Dispatcher } from '#core/publishing';
import { SiteUrls } from '#core/site-urls';
import type { FetchHandler } from '#http';
import { registerServer, startBackgroundJobs } from './composition/background-jobs.js';
import { BackgroundTasks } from './composition/background-tasks.js';
import { compose, type Composition, type Ports } from './composition/compose.js';
import { LOG, SETTINGS } from './composition/tokens.js';
import { mountsOf, type HostContext } from './mounts.js';

export interface SiteOptions extends Partial<Ports> {
  /** Named as in the environment, such as `{ SITE_URL: 'https://example.com/blog/' }`. */
  settings?: Environment;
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
    return await startSite(composition);
  } catch (error) {
    await composition.close();
    throw error;
  }
}

export async function startSite({ container, close }: Composition): Promise<Site> {
  const { settings, urls, log } = container.pick({ settings: SETTINGS, urls: SiteUrls, log: LOG });
  for (const { text, remedy } of settings.warnings) log.warn({ remedy }, text);
  const mounts = mountsOf(container);
  await startBackgroundJobs(container);

  return {
    url: urls.home,
    ...container.pick({ notes: NoteService, tokens: TokenService, loginLinks: LoginLinks }),
    ...mounts,
    close,
    onPublish: (listener) =>
      container.get(Dispatcher).onPublish((note) => {
        const tasks = container.get(BackgroundTasks);
        tasks.start('A listener to published notes', async () => listener(note, urls.note(note)));
      }),
  };
}
