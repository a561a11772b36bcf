import { bearerOf } from '#core/access';
import { hasCode } from '#core/errors';
import { isObject } from '#core/properties';
import { isJson, readJson } from '#http';
import { AuthorizationServer, describeClient, OAuthError, parseAuthorizationRequest } from '#indieauth';
import { ConsentPage } from '#views';
import { WorkerPool } from '#workers';
import type { Context } from 'koa';
import { OwnerRouter } from '../auth/owner-router.js';
import { SessionAuth } from '../auth/session-auth.js';
import { AUTH_FAILURE_LIMITER, HTTP, LOG, SETTINGS } from '../composition/tokens.js';
import { PageSender } from '../context/page-sender.js';
import { bodyOfContext, queryOf, readForm } from '../context/request.js';
import { reportError } from '../context/response.js';
import { allowAnyOrigin, allowFormsToLeave } from '../middleware/security.js';
import { defineRoutes } from './define-routes.js';

export const indieAuthRoutes = defineRoutes(
  {
    server: AuthorizationServer,
    pages: PageSender,
    sessionAuth: SessionAuth,
    authFailureLimiter: AUTH_FAILURE_LIMITER,
    http: HTTP,
    workers: WorkerPool,
    settings: SETTINGS,
    log: LOG,
  },
  (router, { server, pages, sessionAuth, authFailureLimiter, http, workers, settings, log }) => {
    if (settings.provider !== 'builtin') return;
    const owner = new OwnerRouter(router, sessionAuth);

    owner.get('/auth/authorization', async (ctx) => {
      const request = parseAuthorizationRequest(queryOf(ctx));
      const client = await describeClient(http, workers, request);
      allowFormsToLeave(ctx);
      await pages.render(ctx, ConsentPage, { request, client, query: ctx.querystring });
    });

    owner.post('/auth/consent', async (ctx, form) => {
      const request = parseAuthorizationRequest(new URLSearchParams(form.get('request') ?? ''));
      if (form.has('deny')) return sessionAuth.redirect(ctx, server.deny(request));
      sessionAuth.redirect(
        ctx,
        await server.approve(request, form.getAll('scope'), form.get('app') ?? undefined),
      );
    });

    /** An endpoint for apps, which answers in JSON and with OAuth's error codes. */
    function endpoint(
      method: 'get' | 'post',
      path: string,
      answer: (form: URLSearchParams, bearer?: string) => object | Promise<object>,
    ): void {
      const respond = async (ctx: Context): Promise<object> =>
        answer(await parametersOf(ctx), bearerOf(ctx.headers.authorization));
      router.options(path, allowAnyOrigin);
      router[method](path, allowAnyOrigin, async (ctx) => {
        ctx.set('Cache-Control', 'no-store');
        ctx.body = await respond(ctx)
          .catch((error: unknown) => {
            if (hasCode(error, 'unauthorized')) authFailureLimiter.count(ctx.ip);
            throw error;
          })
          .catch((error: unknown) => {
            const { code, message } = reportError(ctx, error, log);
            return {
              error: error instanceof OAuthError ? error.oauthCode : code,
              error_description: message,
            };
          });
      });
    }

    endpoint('get', '/.well-known/oauth-authorization-server', () => server.metadata());
    endpoint('post', '/auth/authorization', (form) => server.redeemForIdentity(form));
    // Quill revokes here.
    endpoint('post', '/auth/token', (form) =>
      form.get('action') === 'revoke' ? server.revoke(form) : server.redeemForToken(form),
    );
    endpoint('get', '/auth/token', (_, bearer) => server.verify(bearer));
    endpoint('post', '/auth/introspect', (form, bearer) => server.introspect(bearer, form));
    endpoint('post', '/auth/revoke', (form) => server.revoke(form));
    endpoint('get', '/auth/userinfo', (_, bearer) => server.userinfo(bearer));
  },
);

/** The parameters of an OAuth request. Apps send them as a form, as JSON, or in the query of an empty POST. */
async function parametersOf(ctx: Context): Promise<URLSearchParams> {
  if (ctx.method !== 'POST') return new URLSearchParams();
  const body = bodyOfContext(ctx);
  if (!isJson(body)) return new URLSearchParams([...queryOf(ctx), ...(await readForm(ctx))]);
  const json = await readJson(body);
  return new URLSearchParams(
    Object.entries(isObject(json) ? json : {}).filter(
      (entry): entry is [string, string] => typeof entry[1] === 'string',
    ),
  );
}
