import { NoteService } from '#core/notes';
import { isReaction, ResponseService } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { InboxPage, SendersPage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { FediverseSwitch } from '../../composition/fediverse.js';
import { PageSender } from '../../context/page-sender.js';
import { idIn, pageOf } from '../../context/request.js';
import { defineRoutes } from '../define-routes.js';

const PAGE_SIZE = 50;
const BLOCKED = 'Blocked. You can take that back under People.';

export const inboxRoutes = defineRoutes(
  {
    responses: ResponseService,
    notes: NoteService,
    fediverse: FediverseSwitch,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
  },
  (router, { responses, notes, fediverse, pages, sessionAuth, urls }) => {
    const owner = new OwnerRouter(router, sessionAuth);
    const reader = notes.as('owner');

    /** Adds the route for a button, which leads back to the page above its address. */
    function action(path: string, done: string, act: (id: string) => Promise<void>): void {
      owner.post(path, async (ctx, form) => {
        await act(idIn(form));
        sessionAuth.redirect(ctx, urls.to(path.replace(/\/[^/]*$/, '')), done);
      });
    }

    /** Whoever is blocked no longer follows the site either. */
    async function block(blocking: Promise<void>): Promise<void> {
      await blocking;
      await (await fediverse.get())?.follows.removeBlocked();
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
      const waitingReactions = inbox.responses.filter(
        (one) => one.status === 'waiting' && isReaction(one),
      ).length;
      await pages.render(ctx, InboxPage, { rows, next, waitingReactions });
    });

    owner.get('/admin/people', async (ctx) =>
      pages.render(ctx, SendersPage, { verdicts: await responses.verdicts() }),
    );

    owner.post('/admin/mentions/approve-reactions', async (ctx) => {
      await responses.approveReactions();
      sessionAuth.redirect(ctx, urls.to('/admin/mentions'), 'Approved.');
    });

    action('/admin/mentions/approve', 'Approved.', (id) => responses.approve(id));
    action('/admin/mentions/delete', 'Deleted.', (id) => responses.delete(id));
    action('/admin/mentions/block-author', BLOCKED, (id) => block(responses.blockAuthor(id)));
    action('/admin/mentions/block', BLOCKED, (host) => block(responses.block(host)));
    action('/admin/mentions/unblock', 'Unblocked.', (host) => responses.unblock(host));
    action('/admin/mentions/trust', 'Trusted from now on.', (host) => responses.trustHost(host));
    action('/admin/people/forget', 'Taken back.', (key) => responses.forget(key));
  },
);
