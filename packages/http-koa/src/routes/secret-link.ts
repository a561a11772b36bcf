import { SecretLinks } from '#core/editor';
import { isOpen } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { SharedDraftPage } from '#views';
import { CLOCK } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { queryOf } from '../context/request.js';
import { defineRoutes } from './define-routes.js';

/** Shows a draft to whoever has its secret link. */
export const secretLinkRoutes = defineRoutes(
  { secretLinks: SecretLinks, pages: PageSender, urls: SiteUrls, clock: CLOCK },
  (router, { secretLinks, pages, urls, clock }) => {
    router.get('/preview', async (ctx) => {
      ctx.set({
        'Cache-Control': 'no-store',
        'X-Robots-Tag': 'noindex, nofollow',
        'Referrer-Policy': 'no-referrer',
      });
      const note = await secretLinks.open(queryOf(ctx).get('key') ?? '');
      if (isOpen(note, clock())) ctx.redirect(urls.note(note));
      else await pages.render(ctx, SharedDraftPage, { note }, [note]);
    });
  },
);
