import type { Grant } from '#core/access/grant';
import type { FieldUpload } from '#core/micropub/micropub-media';
import type { Fields } from '#core/micropub/parse-fields';
import { parseForm, parseJson, type MicropubRequest } from '#core/micropub/parse-request';
import { valuesOf } from '#core/notes/properties';
import type Router from '@koa/router';
import type { Context } from 'koa';
import { isJson, queryOf, readFields, readJson } from '../http/read-body.js';
import { allowAnyOrigin } from '../http/security.js';
import { Uploads } from '../http/uploads.js';
import type { Services } from '../services.js';

interface Received {
  grant: Grant;
  fields: Fields;
  files: FieldUpload[];
  parse: (fields: Fields) => MicropubRequest;
}

interface Outcome {
  url: string;
  isNew: boolean;
}

export function micropubRoutes(router: Router, services: Services): void {
  const { bearer, micropubActions, micropubQueries, micropubMedia, settings, log } = services;

  function endpoint(
    paths: string[],
    queries: { answer(grant: Grant, query: Fields): Promise<object> },
    perform: (received: Received) => Promise<Outcome>,
  ): void {
    router.options(paths, allowAnyOrigin);

    router.get(paths, allowAnyOrigin, async (ctx) => {
      const query = [...queryOf(ctx)];
      const grant = await bearer.require(ctx, await bearer.fromHeader(ctx), tokensIn(query));
      ctx.set('Cache-Control', 'no-store');
      ctx.body = await queries.answer(grant, query);
    });

    router.post(paths, allowAnyOrigin, async (ctx) => {
      const { url, isNew } = await receive(ctx, perform);
      log.info({ path: ctx.path, url }, 'Micropub request done');
      ctx.body = { url };
      if (!isNew) return;
      ctx.status = 201;
      ctx.set('Location', url);
    });
  }

  async function receive(ctx: Context, perform: (received: Received) => Promise<Outcome>): Promise<Outcome> {
    // Before the body, so that a bad token costs no upload.
    const fromHeader = await bearer.fromHeader(ctx);
    return Uploads.during(settings, Boolean(fromHeader), async (uploads) => {
      const json = isJson(ctx) ? await readJson(ctx) : undefined;
      const fields = json === undefined ? await readFields(ctx, uploads) : [];
      const grant = await bearer.require(ctx, fromHeader, [
        ...valuesOf(json, 'access_token'),
        ...tokensIn(fields),
      ]);
      return perform({
        grant,
        fields,
        files: uploads.files,
        parse: json === undefined ? parseForm : () => parseJson(json),
      });
    });
  }

  endpoint(['/micropub', '/api/micropub'], micropubQueries, ({ grant, fields, files, parse }) =>
    micropubMedia.withFiles(grant, fields, files, (filled) => micropubActions.perform(grant, parse(filled))),
  );

  endpoint(['/micropub/media'], micropubMedia, async ({ grant, fields, files, parse }) => {
    const request = files.length === 0 ? parse(fields) : undefined;
    if (request?.action !== 'delete') return { url: await micropubMedia.upload(grant, files), isNew: true };
    await micropubMedia.delete(grant, request.url);
    return { url: request.url, isNew: false };
  });
}

function tokensIn(fields: Fields): string[] {
  return fields.filter(([name]) => name === 'access_token').map(([, value]) => value);
}
