import { httpUrl } from '#core/properties';
import { SiteUrls } from '#core/site-urls';
import { MentionSentPage } from '#views';
import { WebmentionReceiver } from '#webmention';
import { LOG, WEBMENTION_LIMITER } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { readForm } from '../context/request.js';
import { reportError } from '../context/response.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const webmentionRoutes = defineRoutes(
  { receiver: WebmentionReceiver, limiter: WEBMENTION_LIMITER, pages: PageSender, urls: SiteUrls, log: LOG },
  (router, { receiver, limiter, pages, urls, log }) => {
    router.get('/webmention', (ctx) => {
      ctx.body = 'This is a Webmention endpoint. POST a form with "source" and "target" to it.\n';
    });

    router.post('/webmention', allowAnyOrigin, async (ctx) => {
      limiter.count(ctx.ip);
      const form = await readForm(ctx);
      // A person who has used the form under a post gets a page, whatever happens.
      const isPerson = ctx.accepts('json', 'html') === 'html';
      let error: string | undefined;
      try {
        await receiver.accept(form);
        ctx.status = 202;
        ctx.body = 'Accepted. It will be verified shortly.\n';
      } catch (cause) {
        if (!isPerson) throw cause;
        error = reportError(ctx, cause, log).message;
      }
      if (!isPerson) return;
      const target = httpUrl(form.get('target') ?? '');
      const ownTarget = target && urls.pathOf(target) ? target : undefined;
      await pages.render(ctx, MentionSentPage, {
        source: form.get('source') ?? '',
        target: ownTarget,
        error,
      });
    });
  },
);
