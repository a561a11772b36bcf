import { NoteService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { ModerationPage } from '#views';
import { Mentions } from '#webmention';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { idIn, pageOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

const PAGE_SIZE = 50;

const CONFIRMATIONS = { approve: 'Approved.', delete: 'Deleted.', block: 'Blocked.', unblock: 'Unblocked.' };

export const moderationRoutes = defineRoutes(
  { mentions: Mentions, notes: NoteService, pages: PageSender, sessionAuth: SessionAuth, urls: SiteUrls },
  (router, { mentions, notes, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);
    const reader = notes.as('owner');

    owner.get('/admin/mentions', async (ctx) => {
      const { items, next } = pageOf(await mentions.all(), ctx, PAGE_SIZE);
      const rows = await Promise.all(
        items.map(async (mention) => ({
          mention,
          note: await reader.get(mention.noteId).catch(() => undefined),
        })),
      );
      await pages.render(ctx, ModerationPage, { rows, next, blocked: await mentions.blockedHosts() });
    });

    for (const action of ['approve', 'delete', 'block', 'unblock'] as const) {
      owner.post(`/admin/mentions/${action}`, async (ctx, form) => {
        await mentions[action](idIn(form));
        sessionAuth.redirect(ctx, urls.to('/admin/mentions'), CONFIRMATIONS[action]);
      });
    }
  },
);
