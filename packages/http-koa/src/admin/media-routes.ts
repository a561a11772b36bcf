import { blobIdOf, noSuchBlob } from '#core/media/blob-store';
import { kindOf, mediaIdsIn, type Media } from '#core/media/media';
import { pathsOf } from '#core/media/media-service';
import type Router from '@koa/router';
import { OwnerRouter } from '../auth/owner-router.js';
import { queryOf } from '../http/read-body.js';
import type { Services } from '../services.js';
import { DeleteMediaPage, MediaPage, type UsedMedia } from './media-page.js';

const PAGE_SIZE = 24;

export function mediaAdminRoutes(router: Router, services: Services): void {
  const { media, notes, profile, pages, browser, urls } = services;
  const owner = new OwnerRouter(router, services);

  async function withUses(file: Media): Promise<UsedMedia> {
    const ids = pathsOf(file).map(blobIdOf);
    const selections = ids.flatMap((id) => [false, true].map((deleted) => ({ media: id, deleted })));
    const lists = await Promise.all(selections.map((selection) => notes.as('owner').list(selection)));
    const isProfilePhoto = mediaIdsIn((await profile.get()).photo ?? '').some((id) => ids.includes(id));
    return {
      file,
      notes: [...new Map(lists.flatMap((list) => list.notes).map((note) => [note.id, note])).values()],
      isProfilePhoto,
    };
  }

  owner.get('/admin/media', async (ctx) => {
    const [all, start] = [await media.list(), Math.max(0, Number(queryOf(ctx).get('from')) || 0)];
    const files = await Promise.all(all.slice(start, start + PAGE_SIZE).map(withUses));
    await pages.render(ctx, MediaPage, {
      files,
      next: all.length > start + PAGE_SIZE ? start + PAGE_SIZE : undefined,
    });
  });

  owner.upload('/admin/media', (ctx, files) =>
    media.add(files, undefined, (stored) => {
      if (ctx.accepts('html', 'json') !== 'json')
        return browser.redirect(ctx, urls.to('/admin/media'), 'Uploaded.');
      ctx.body = stored.map((file) => ({ kind: kindOf(file), url: urls.media(file), name: file.name }));
    }),
  );

  owner.get('/admin/media/:id/delete', async (ctx) => {
    const file = /^[0-9a-f]{64}$/.test(ctx.params.id!) && (await media.get(ctx.params.id!));
    if (!file) throw noSuchBlob();
    await pages.render(ctx, DeleteMediaPage, await withUses(file));
  });

  owner.post('/admin/media/:id/delete', async (ctx) => {
    if (/^[0-9a-f]{64}$/.test(ctx.params.id!)) await media.delete(ctx.params.id!);
    browser.redirect(ctx, urls.to('/admin/media'), 'File deleted.');
  });
}
