import { blobIdOf, kindOf, mediaIdsIn, MediaService, noSuchBlob, pathsOf, type Media } from '#core/media';
import { NoteService } from '#core/notes';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { UploadFolder } from '#media';
import { DeleteMediaPage, MediaPage, type UsedMedia } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { pageOf, parameterOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

const PAGE_SIZE = 24;
const MEDIA_ID = /^[0-9a-f]{64}$/;

export const mediaAdminRoutes = defineRoutes(
  {
    media: MediaService,
    uploadFolder: UploadFolder,
    notes: NoteService,
    profile: ProfileService,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
  },
  (router, { media, uploadFolder, notes, profile, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);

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
      const { items, next } = pageOf(await media.list(), ctx, PAGE_SIZE);
      await pages.render(ctx, MediaPage, { files: await Promise.all(items.map(withUses)), next });
    });

    owner.upload('/admin/media', uploadFolder, (ctx, files) =>
      media.add(files, undefined, (stored) => {
        if (ctx.accepts('html', 'json') !== 'json') {
          return sessionAuth.redirect(ctx, urls.to('/admin/media'), 'Uploaded.');
        }
        ctx.body = stored.map((file) => ({ kind: kindOf(file), url: urls.media(file), name: file.name }));
      }),
    );

    owner.get('/admin/media/:id/delete', async (ctx) => {
      const id = parameterOf(ctx, 'id');
      const file = MEDIA_ID.test(id) && (await media.get(id));
      if (!file) throw noSuchBlob();
      await pages.render(ctx, DeleteMediaPage, await withUses(file));
    });

    owner.post('/admin/media/:id/delete', async (ctx) => {
      const id = parameterOf(ctx, 'id');
      if (MEDIA_ID.test(id)) await media.delete(id);
      sessionAuth.redirect(ctx, urls.to('/admin/media'), 'File deleted.');
    });
  },
);
