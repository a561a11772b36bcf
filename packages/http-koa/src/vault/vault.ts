import { buffer } from 'node:stream/consumers';
import { FolderTarget } from '#backup/folder-target';
import { parseManifest } from '#backup/manifest';
import { RateLimit } from '#core/access/rate-limit';
import { isSameSecret } from '#core/access/secrets';
import { invalid, StarPunkError } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { Log } from '#core/log';
import { noSuchBlob } from '#core/media/blob-store';
import Router, { type RouterContext } from '@koa/router';
import Koa from 'koa';
import { headerToken } from '../http/bearer-auth.js';
import { refuseUnmatched, reportError } from '../http/errors.js';
import { sendBlob } from '../http/send-blob.js';
import { Capacity } from './capacity.js';
import { answerSlowly } from './slow-answer.js';

const MAX_MANIFEST_BYTES = 100 * MiB;

export interface VaultOptions {
  path: string;
  token: string;
  capacityBytes: number;
  log: Log;
}

/** A backup folder over HTTP, for another machine to back up to. */
export function createVault({ path, token, capacityBytes, log }: VaultOptions): Koa {
  const [target, capacity, router] = [
    new FolderTarget(path),
    new Capacity(path, capacityBytes),
    new Router(),
  ];
  const failures = new RateLimit(LIMITS.failuresPerMinute, 'bad tokens', Date.now);

  router.get('/manifests', (ctx) => answerSlowly(ctx, target.list()));
  router.get('/manifests/:name', (ctx) => answerSlowly(ctx, target.get(ctx.params.name!)));

  router.post('/manifests', (ctx) =>
    capacity.admit(ctx.req, MAX_MANIFEST_BYTES, async (body) => {
      const manifest = parseManifest(parseJson(await buffer(body)));
      await target.saveManifest(manifest);
      ctx.status = 201;
      ctx.body = { name: manifest.name };
    }),
  );

  router.post('/manifests/:name/finish', async (ctx) => {
    await target.finish(ctx.params.name!).finally(() => capacity.measureAgain());
    ctx.status = 204;
  });

  router.delete('/manifests/:name', async (ctx) => {
    await target.remove(ctx.params.name!).finally(() => capacity.measureAgain());
    ctx.status = 204;
  });

  router.put('/files/:sha256', async (ctx) => {
    const sha256 = hashOf(ctx);
    const replaced = await target.blobs.get(sha256);
    await capacity.admit(ctx.req, Infinity, (body) => target.putFile(sha256, body), replaced?.size);
    ctx.status = replaced ? 200 : 201;
    ctx.body = { sha256 };
  });

  router.get('/files/:sha256', async (ctx) => {
    const blob = await target.blobs.get(hashOf(ctx));
    if (!blob) throw noSuchBlob();
    await sendBlob(ctx, target.blobs, blob, 'application/octet-stream');
  });

  const app = new Koa().on('error', (err: Error) =>
    log.info({ reason: err.message }, 'A connection broke off'),
  );
  app.use(async (ctx, next) => {
    try {
      if (isSameSecret(headerToken(ctx) ?? '', token)) return void (await next());
      failures.count(ctx.ip);
      throw new StarPunkError('unauthorized', "VAULT_TOKEN is not this vault's token.");
    } catch (error) {
      const { code, message } = reportError(ctx, error, log);
      ctx.body = { error: code, error_description: message };
    }
  });
  app.use(router.routes()).use(refuseUnmatched(router));
  return app;
}

function hashOf({ params: { sha256 = '' } }: RouterContext): string {
  if (!/^[0-9a-f]{64}$/.test(sha256)) throw invalid('A file is named by its SHA-256, in lower-case hex.');
  return sha256;
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw invalid('The body is not valid JSON.');
  }
}
