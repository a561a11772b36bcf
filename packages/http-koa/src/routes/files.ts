import { extname } from 'node:path';
import { StarPunkError } from '#core/errors';
import { MediaService } from '#core/media';
import { mediaReply } from '#http';
import { Assets, SiteInfoLoader, webManifest } from '#views';
import { cacheable, dependsOnlyOn } from '../cache/response-cache.js';
import { BLOBS } from '../composition/tokens.js';
import { sendReply } from '../context/response.js';
import { defineRoutes } from './define-routes.js';

/** Uploads, and the site's own stylesheets, scripts, icons and manifest. */
export const fileRoutes = defineRoutes(
  { blobs: BLOBS, media: MediaService, assets: Assets, siteInfo: SiteInfoLoader },
  (router, { blobs, media, assets, siteInfo }) => {
    router.get('/media/:first/:second/:rest', async (ctx) => {
      sendReply(ctx, await mediaReply(ctx.req, ctx.path.slice('/media/'.length), blobs, media));
    });

    router.get('/manifest.webmanifest', cacheable, async (ctx) => {
      dependsOnlyOn(ctx, { topics: [] });
      ctx.type = 'application/manifest+json';
      ctx.body = JSON.stringify(webManifest(await siteInfo.load([])));
    });

    router.get(['/static/:name', '/favicon.ico'], cacheable, (ctx) => {
      const { name = 'icon.svg' } = ctx.params;
      const asset = assets.get(name);
      if (!asset) throw new StarPunkError('not_found', 'There is no such file.');
      const isCurrent = ctx.query.v === asset.version;
      ctx.set('Cache-Control', isCurrent ? 'public, max-age=31536000, immutable' : 'no-cache');
      dependsOnlyOn(ctx, { topics: [] });
      ctx.type = extname(name);
      ctx.body = asset.read();
    });
  },
);
