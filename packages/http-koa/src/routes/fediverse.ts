import type { Fediverse } from '#activitypub';
import { VERSION } from '#config';
import { StarPunkError } from '#core/errors';
import type { Context } from 'koa';
import { FediverseSwitch } from '../composition/fediverse.js';
import { bodyOfContext, queryOf } from '../context/request.js';
import { ACTIVITY_JSON } from '../middleware/activitypub-alternates.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

const WEBFINGER = '/.well-known/webfinger';
const NODE_INFO = '/.well-known/nodeinfo';
const DOCUMENTS = [
  '/ap/actor',
  '/ap/outbox',
  '/ap/followers',
  '/ap/following',
  '/ap/notes/:id',
  '/ap/quotes/:id',
];

/** Whether a request is one that other servers send to the host's root, whatever path the site has. */
export function isForHostRoot(url = ''): boolean {
  return [WEBFINGER, NODE_INFO].includes(url.replace(/\?.*/s, ''));
}

export const fediverseRoutes = defineRoutes(
  { fediverseSwitch: FediverseSwitch },
  (router, { fediverseSwitch }) => {
    async function account(): Promise<Fediverse> {
      const fediverse = await fediverseSwitch.get();
      if (!fediverse) throw new StarPunkError('not_found', 'This site is not a fediverse account.');
      return fediverse;
    }

    function serve(
      path: string,
      type: string,
      find: (fediverse: Fediverse, ctx: Context) => Promise<Record<string, unknown> | undefined>,
    ): void {
      router.options(path, allowAnyOrigin);
      router.get(path, allowAnyOrigin, async (ctx) => {
        const document = await find(await account(), ctx);
        if (!document) throw new StarPunkError('not_found', 'There is nothing at this address.');
        ctx.status = document.type === 'Tombstone' ? 410 : 200;
        ctx.body = JSON.stringify(document);
        ctx.set({ 'Content-Type': type, 'Cache-Control': 'no-cache' });
      });
    }

    serve(WEBFINGER, 'application/jrd+json', (fediverse, ctx) =>
      fediverse.webFinger(queryOf(ctx).get('resource')),
    );
    serve(NODE_INFO, 'application/json', async (fediverse) => fediverse.nodeInfoLinks());
    serve('/ap/nodeinfo', 'application/json', (fediverse) => fediverse.nodeInfo(VERSION));
    for (const path of DOCUMENTS) {
      serve(path, ACTIVITY_JSON, (fediverse, ctx) => fediverse.documentAt(ctx.path, queryOf(ctx)));
    }

    router.post('/ap/inbox', async (ctx) => {
      const { inbox } = await account();
      await inbox.receive({
        query: ctx.search,
        headers: ctx.headers,
        body: bodyOfContext(ctx),
        address: ctx.ip,
      });
      ctx.status = 202;
    });
  },
);
