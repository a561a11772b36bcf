import { NoteService } from '#core/notes';
import { ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { InboxPage, SendersPage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { PageSender } from '../../context/page-sender.js';
import { idIn, pageOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

const PAGE_SIZE = 50;
const BLOCKED = 'Blocked. You can take that back under People.';

export const inboxRoutes = defineRoutes(
  {
    responses: ResponseService,
    notes: NoteService,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
  },
  (router, { responses, notes, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);
    const reader = notes.as('owner');

    /** Adds the route for a button, which leads back to the page above its address. */
    function action(path: string, done: string, act: (id: string) => Promise<void>): void {
      owner.post(path, async (ctx, form) => {
        await act(idIn(form));
        sessionAuth.redirect(ctx, urls.to(path.replace(/\/[^/]*$/, '')), done);
      });
    }

    owner.get('/admin/mentions', async (ctx) => {
      const inbox = await responses.openInbox();
      const { items, next } = pageOf(inbox.responses, ctx, PAGE_SIZE);
      const rows = await Promise.all(
        items.map(async (response) => ({
          response,
          note: await reader.get(response.noteId).catch(() => undefined),
          isUnread: response.receivedAt > inbox.seenUpTo,
        })),
      );
      await pages.render(ctx, InboxPage, { rows, next });
    });

    owner.get('/admin/people', async (ctx) =>
      pages.render(ctx, SendersPage, { verdicts: await responses.verdicts() }),
    );

    action('/admin/mentions/approve', 'Approved.', (id) => responses.approve(id));
    action('/admin/mentions/delete', 'Deleted.', (id) => responses.delete(id));
    action('/admin/mentions/block-author', BLOCKED, (id) => responses.blockAuthor(id));
    action('/admin/mentions/block', BLOCKED, (host) => responses.block(host));
    action('/admin/mentions/unblock', 'Unblocked.', (host) => responses.unblock(host));
    action('/admin/mentions/trust', 'Trusted from now on.', (host) => responses.trustHost(host));
    action('/admin/people/forget', 'Taken back.', (key) => responses.forget(key));
  },
);
