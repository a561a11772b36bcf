import { hasCode } from '#core/errors';
import { isObject } from '#core/notes/properties';
import { parseAuthorizationRequest } from '#indieauth/provider/authorization-request';
import { describeClient } from '#indieauth/provider/client-info';
import { OAuthError } from '#indieauth/provider/oauth-error';
import type Router from '@koa/router';
import type { Context } from 'koa';
import { OwnerRouter } from '../auth/owner-router.js';
import { headerToken } from '../http/bearer-auth.js';
import { reportError } from '../http/errors.js';
import { isJson, queryOf, readForm, readJson } from '../http/read-body.js';
import { allowAnyOrigin, allowFormsToLeave } from '../http/security.js';
import type { Services } from '../services.js';
import { ConsentPage } from './consent-page.js';

export function providerRoutes(router: Router, services: Services): void {
  if (services.settings.provider !== 'builtin') return;
  const { authorizationServer: server, browser, pages, failures, log } = services;
  const owner = new OwnerRouter(router, services);

  owner.get('/auth/authorization', async (ctx) => {
    const request = parseAuthorizationRequest(queryOf(ctx));
    const client = await describeClient(services.http, services.workers, request);
    allowFormsToLeave(ctx);
    await pages.render(ctx, ConsentPage, { request, client, query: ctx.querystring });
  });

  owner.post('/auth/consent', async (ctx, form) => {
    const request = parseAuthorizationRequest(new URLSearchParams(form.get('request') ?? ''));
    if (form.has('deny')) return browser.redirect(ctx, server.deny(request));
    browser.redirect(ctx, await server.approve(request, form.getAll('scope'), form.get('app') ?? undefined));
  });

  /** An endpoint for apps, which answers in JSON and with OAuth's error codes. */
  function endpoint(
    method: 'get' | 'post',
    path: string,
    answer: (form: URLSearchParams, bearer?: string) => object | Promise<object>,
  ): void {
    const respond = async (ctx: Context): Promise<object> =>
      answer(await parametersOf(ctx), headerToken(ctx));
    router.options(path, allowAnyOrigin);
    router[method](path, allowAnyOrigin, async (ctx) => {
      ctx.set('Cache-Control', 'no-store');
      ctx.body = await respond(ctx)
        .catch((error: unknown) => {
          if (hasCode(error, 'unauthorized')) failures.count(ctx.ip);
          throw error;
        })
        .catch((error: unknown) => {
          const { code, message } = reportError(ctx, error, log);
          return { error: error instanceof OAuthError ? error.oauthCode : code, error_description: message };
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
}

/** Apps send them as a form, as JSON, or in the query of an empty POST. */
async function parametersOf(ctx: Context): Promise<URLSearchParams> {
  if (ctx.method !== 'POST') return new URLSearchParams();
  if (!isJson(ctx)) return new URLSearchParams([...queryOf(ctx), ...(await readForm(ctx))]);
  const json = await readJson(ctx);
  return new URLSearchParams(
    Object.entries(isObject(json) ? json : {}).filter(
      (entry): entry is [string, string] => typeof entry[1] === 'string',
    ),
  );
}
