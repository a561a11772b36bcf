import { hasCode } from '#core/errors';
import { NoteService, notDeleted, pageSlugIn, publishedAt, stateOf, type Note } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { methodNotAllowed } from '#http';
import { NotePage } from '#views';
import { ResponseService } from '#core/responses';
import type { Context, Middleware } from 'koa';
import { SessionAuth, visitOf } from '../auth/session-auth.js';
import { cacheable, dependsOnlyOn } from '../cache/response-cache.js';
import { ALL_NOTES, topicOf } from '../cache/topics.js';
import { recipe, type Parts } from '../composition/container.js';
import { FediverseSwitch } from '../composition/fediverse.js';
import { CLOCK } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { parameterOf } from '../context/request.js';
import { redirectPermanently, sendReply } from '../context/response.js';
import { offerAlternate } from '../middleware/activitypub-alternates.js';
import { defineRoutes } from './define-routes.js';

const NEEDS = {
  notes: NoteService,
  responses: ResponseService,
  fediverse: FediverseSwitch,
  pages: PageSender,
  sessionAuth: SessionAuth,
  urls: SiteUrls,
  clock: CLOCK,
};

/** Each post at `/note/{slug}`. */
export const permalinkRoutes = defineRoutes(NEEDS, (router, parts) => {
  const { notes, sessionAuth, urls } = parts;

  router.get('/note/:slug', cacheable, async (ctx) => {
    const viewer = (await sessionAuth.isOwner(ctx)) ? 'owner' : 'visitor';
    const note = await notes.as(viewer).open(parameterOf(ctx, 'slug'));
    if (note.page || note.slug !== ctx.params.slug) return redirectPermanently(ctx, urls.note(note));
    await sendNote(ctx, note, parts);
  });

  router.get('/notes/:slug', (ctx) =>
    redirectPermanently(ctx, urls.note({ slug: parameterOf(ctx, 'slug') })),
  );
});

/**
 * Each page at `/{slug}`. This is middleware for what the router has left over: as a route it would match every
 * short path, and turn the 404 of a POST to any of them into a 405.
 */
export const servePages = recipe(NEEDS, (parts): Middleware => {
  const { notes, sessionAuth, urls } = parts;

  async function pageAt(ctx: Context, slug: string): Promise<Note | undefined> {
    const reader = notes.as((await sessionAuth.isOwner(ctx)) ? 'owner' : 'visitor');
    try {
      return notDeleted(await reader.findPage(slug));
    } catch (error) {
      if (hasCode(error, 'not_found')) return undefined;
      throw error;
    }
  }

  return async (ctx, next) => {
    const slug = pageSlugIn(ctx.path);
    const page = slug && (await pageAt(ctx, slug));
    if (!page) {
      await next();
    } else if (ctx.method !== 'GET' && ctx.method !== 'HEAD') {
      sendReply(ctx, methodNotAllowed(['HEAD', 'GET']));
    } else if (page.slug !== slug) {
      redirectPermanently(ctx, urls.note(page));
    } else {
      await cacheable(ctx, () => sendNote(ctx, page, parts));
    }
  };
});

async function sendNote(ctx: Context, note: Note, parts: Parts<typeof NEEDS>): Promise<void> {
  const { notes, responses, fediverse, pages, urls, clock } = parts;
  const state = visitOf(ctx) ? stateOf(note, clock()) : undefined;
  const [replies, { older, newer }] = await Promise.all([
    responses.under(note.id),
    notes.as('visitor').neighbours(note),
  ]);
  const period = {
    from: older ? publishedAt(older) : -Infinity,
    to: newer ? publishedAt(newer) : Infinity,
  };
  const showsOwnPost = replies.some(({ source }) => urls.pathOf(source) !== undefined);
  const topics = [topicOf.note(note.id), ...(showsOwnPost ? [ALL_NOTES] : [])];
  dependsOnlyOn(ctx, { topics, period: note.page ? undefined : period });
  offerAlternate(ctx, await (await fediverse.get())?.outbox.addressOf(note));
  await pages.render(ctx, NotePage, { note, state, responses: replies, older, newer }, [note]);
}
