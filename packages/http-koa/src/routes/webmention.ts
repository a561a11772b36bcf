import { WebmentionReceiver } from '#webmention';
import { WEBMENTION_LIMITER } from '../composition/tokens.js';
import { readForm } from '../context/request.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const webmentionRoutes = defineRoutes(
  { receiver: WebmentionReceiver, limiter: WEBMENTION_LIMITER },
  (router, { receiver, limiter }) => {
    router.get('/webmention', (ctx) => {
      ctx.body = 'This is a Webmention endpoint. POST a form with "source" and "target" to it.\n';
    });

    router.post('/webmention', allowAnyOrigin, async (ctx) => {
      limiter.count(ctx.ip);
      await receiver.accept(await readForm(ctx));
      ctx.status = 202;
      ctx.body = 'Accepted. It will be verified shortly.\n';
    });
  },
);
