// The home page and each post have a twin in ActivityPub, at an address of its own.
import type { Link } from '#config';
import { NoteService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { CORS_HEADERS } from '#http';
import type { Context, Middleware, Next, ParameterizedContext } from 'koa';
import { recipe } from '../composition/container.js';
import { FediverseSwitch } from '../composition/fediverse.js';

export const ACTIVITY_JSON = 'application/activity+json';
const LD_JSON = 'application/ld+json; profile="https://www.w3.org/ns/activitystreams"';

interface AlternateState {
  alternate?: Link;
}

/** Has a page link to its twin, if it has one. */
export function offerAlternate(ctx: ParameterizedContext, href: string | undefined): void {
  if (!href) return;
  ctx.vary('Accept');
  stateOf(ctx).alternate = { rel: 'alternate', type: ACTIVITY_JSON, href };
}

export function alternateOf(ctx: ParameterizedContext): Link | undefined {
  return stateOf(ctx).alternate;
}

/** Sends those who prefer ActivityPub to a page's twin. It comes before the response cache, which holds only the page. */
export const redirectToAlternates = recipe(
  { fediverseSwitch: FediverseSwitch, notes: NoteService, urls: SiteUrls },
  ({ fediverseSwitch, notes, urls }): Middleware => {
    async function twinOf(path: string): Promise<string | undefined> {
      const fediverse = await fediverseSwitch.current();
      if (path === '/') return fediverse?.addresses.actor;
      const slug = urls.slugOf(urls.to(path));
      return slug && fediverse?.outbox.addressOf(await notes.as('visitor').open(slug));
    }

    async function redirect(ctx: Context, next: Next): Promise<void> {
      // The page's own route says what is wrong.
      const url = await twinOf(ctx.path).catch(() => undefined);
      if (url) {
        ctx.set({ ...CORS_HEADERS, 'Cache-Control': 'no-store', Vary: 'Accept' });
        ctx.redirect(url);
      } else {
        await next();
      }
    }

    return (ctx, next) => (prefersActivityPub(ctx) ? redirect(ctx, next) : next());
  },
);

function prefersActivityPub(ctx: Context): boolean {
  const { method, headers } = ctx.req;
  // Spares every other request the parsing of its header.
  if (!headers.accept?.includes('+json') || (method !== 'GET' && method !== 'HEAD')) return false;
  const preferred = ctx.accepts('text/html', ACTIVITY_JSON, LD_JSON);
  return preferred !== false && preferred !== 'text/html';
}

function stateOf(ctx: ParameterizedContext): AlternateState {
  return ctx.state;
}
