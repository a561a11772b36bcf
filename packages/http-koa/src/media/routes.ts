import { extname } from 'node:path';
import { noSuchBlob } from '#core/media/blob-store';
import type Router from '@koa/router';
import { sendBlob } from '../http/send-blob.js';
import type { Services } from '../services.js';

export function mediaRoutes(router: Router, { blobs, media }: Services): void {
  router.get('/media/:first/:second/:rest', async (ctx) => {
    const path = ctx.path.slice('/media/'.length);
    const blob = await blobs.get(path);
    if (blob?.path !== path) throw noSuchBlob();
    const type = (await media.describe([blob.id])).get(blob.id)?.type ?? extname(path);
    ctx.set({
      'Cache-Control': 'public, max-age=31536000, immutable',
      'Access-Control-Allow-Origin': '*',
      // Whatever a file turns out to be, it runs nothing and gets no origin.
      'Content-Security-Policy': "default-src 'none'; media-src 'self'; style-src 'unsafe-inline'; sandbox",
    });
    if (/^application\/|^\.bin$/.test(type)) ctx.set('Content-Disposition', 'attachment');
    await sendBlob(ctx, blobs, blob, type);
  });
}
