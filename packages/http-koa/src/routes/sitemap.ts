import { NoteService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { robotsTxt, sitemap, sitemapPart } from '#views';
import { cacheable } from '../cache/response-cache.js';
import { parameterOf } from '../context/request.js';
import { defineRoutes } from './define-routes.js';

export const sitemapRoutes = defineRoutes(
  { notes: NoteService, urls: SiteUrls },
  (router, { notes, urls }) => {
    const reader = notes.as('visitor');

    router.get('/sitemap.xml', cacheable, async (ctx) => {
      ctx.body = await sitemap(reader, urls);
      ctx.type = 'xml';
    });

    router.get('/sitemap-:part.xml', cacheable, async (ctx) => {
      ctx.body = await sitemapPart(reader, urls, parameterOf(ctx, 'part'));
      ctx.type = 'xml';
    });

    router.get('/robots.txt', (ctx) => {
      ctx.body = robotsTxt(urls);
    });
  },
);
