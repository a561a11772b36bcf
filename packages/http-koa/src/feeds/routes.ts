import type Router from '@koa/router';
import { shared } from '../cache/response-cache.js';
import { hubLinks, linkHeader } from '../discovery-links.js';
import { allowAnyOrigin } from '../http/security.js';
import type { Services } from '../services.js';
import { buildFeed } from './feed.js';
import { FEED_FORMATS } from './formats.js';

export function feedRoutes(router: Router, { notes, pages, settings }: Services): void {
  const reader = notes.as('visitor');
  for (const { file, type, write } of FEED_FORMATS) {
    router.get([`/${file}`, `/tag/:tag/${file}`], allowAnyOrigin, shared, async (ctx) => {
      const tag = ctx.params.tag ? await reader.tag(ctx.params.tag) : undefined;
      const latest = (await reader.list({ limit: 50, tag: tag?.key })).notes;
      const feed = buildFeed(await pages.site(latest), file, latest, tag);
      if (feed.hub) ctx.set('Link', linkHeader(hubLinks(settings, feed.selfUrl)));
      ctx.set('Cache-Control', 'public, max-age=300');
      ctx.body = await write(feed);
      ctx.type = `${type}; charset=utf-8`;
    });
  }
}
