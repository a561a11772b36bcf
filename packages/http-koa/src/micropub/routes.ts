import type { Fields } from '#core/micropub/parse-fields';
import { parseForm, parseJson } from '#core/micropub/parse-request';
import { valuesOf } from '#core/notes/properties';
import type Router from '@koa/router';
import { isJson, queryOf, readFields, readJson } from '../http/read-body.js';
import { allowAnyOrigin } from '../http/security.js';
import type { Services } from '../services.js';

const PATHS = ['/micropub', '/api/micropub'];

export function micropubRoutes(router: Router, services: Services): void {
  const { bearer, micropubActions, micropubQueries, log } = services;

  router.options(PATHS, allowAnyOrigin);

  router.get(PATHS, allowAnyOrigin, async (ctx) => {
    const query = [...queryOf(ctx)];
    const grant = await bearer.require(ctx, await bearer.fromHeader(ctx), tokensIn(query));
    ctx.set('Cache-Control', 'no-store');
    ctx.body = await micropubQueries.answer(grant, query);
  });

  router.post(PATHS, allowAnyOrigin, async (ctx) => {
    // Before the body, so that a bad token costs no upload.
    const fromHeader = await bearer.fromHeader(ctx);
    const json = isJson(ctx) ? await readJson(ctx) : undefined;
    const fields = json === undefined ? await readFields(ctx) : [];
    const grant = await bearer.require(ctx, fromHeader, [
      ...valuesOf(json, 'access_token'),
      ...tokensIn(fields),
    ]);
    const request = json === undefined ? parseForm(fields) : parseJson(json);

    const { url, isNew } = await micropubActions.perform(grant, request);
    log.info({ url, client: grant.clientId }, `Micropub ${request.action}`);
    ctx.body = { url };
    if (isNew) {
      ctx.status = 201;
      ctx.set('Location', url);
    }
  });
}

function tokensIn(fields: Fields): string[] {
  return fields.filter(([name]) => name === 'access_token').map(([, value]) => value);
}
