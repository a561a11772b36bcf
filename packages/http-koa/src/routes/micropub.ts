import type { Reply } from '#http';
import { MicropubEndpoint, type EndpointRequest } from '#micropub';
import type { Context } from 'koa';
import { bodyOfContext, queryOf, senderOf } from '../context/request.js';
import { sendReply } from '../context/response.js';
import { allowAnyOrigin } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const micropubRoutes = defineRoutes({ endpoint: MicropubEndpoint }, (router, { endpoint }) => {
  function mount(paths: string[], handle: (request: EndpointRequest) => Promise<Reply>): void {
    const answer = async (ctx: Context): Promise<void> => {
      const request = {
        ...senderOf(ctx),
        method: ctx.method,
        query: [...queryOf(ctx)],
        body: bodyOfContext(ctx),
      };
      sendReply(ctx, await handle(request));
    };
    router.options(paths, allowAnyOrigin);
    router.get(paths, allowAnyOrigin, answer);
    router.post(paths, allowAnyOrigin, answer);
  }

  mount(['/micropub', '/api/micropub'], (request) => endpoint.handle(request));
  mount(['/micropub/media'], (request) => endpoint.handleMedia(request));
});
