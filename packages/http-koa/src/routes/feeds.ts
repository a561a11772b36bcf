import { NoteService, TagService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { buildFeed, FEED_FORMATS, hubLinks, linkHeader, SiteInfoLoader, wholeInFeed } from '#views';
import { cacheable, dependsOnlyOn, showsNotes } from '../cache/response-cache.js';
import { topicOf } from '../cache/topics.js';
import { SETTINGS } from '../composition/tokens.js';
import { redirectPermanently } from '../context/response.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const feedRoutes = defineRoutes(
  { notes: NoteService, tags: TagService, urls: SiteUrls, siteInfo: SiteInfoLoader, settings: SETTINGS },
  (router, { notes, tags, urls, siteInfo, settings }) => {
    const reader = notes.as('visitor');
    for (const { file, type, write } of FEED_FORMATS) {
      router.get([`/${file}`, `/tag/:tag/${file}`], allowAnyOrigin, cacheable, async (ctx) => {
        const successor = ctx.params.tag && (await tags.successorOf(ctx.params.tag));
        if (successor) return redirectPermanently(ctx, urls.tag(successor, `/${file}`));
        const tag = ctx.params.tag ? await reader.tag(ctx.params.tag) : undefined;
        const latest = (await reader.list({ limit: 50, tag: tag?.key })).notes;
        if (tag) dependsOnlyOn(ctx, { topics: [topicOf.tag(tag.key)] });
        showsNotes(ctx, latest, urls);
        const feed = buildFeed(await siteInfo.load(latest, wholeInFeed(latest)), file, latest, tag);
        if (feed.hub) ctx.set('Link', linkHeader(hubLinks(settings, feed.selfUrl)));
        ctx.set('Cache-Control', 'public, max-age=300');
        ctx.body = await write(feed);
        ctx.type = `${type}; charset=utf-8`;
      });
    }
  },
);
