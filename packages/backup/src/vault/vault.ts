import type { IncomingMessage, RequestListener } from 'node:http';
import { unescape } from 'node:querystring';
import { buffer } from 'node:stream/consumers';
import { bearerOf, RateLimit } from '#core/access';
import { isSameSecret } from '#core/crypto';
import { invalid, messageOf, StarPunkError } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { Log } from '#core/log';
import { noSuchBlob } from '#core/media';
import { blobReply, describeError, failureReply, methodNotAllowed, writeReply, type Reply } from '#http';
import { FolderTarget } from '../folder-target.js';
import { parseManifest } from '../manifest.js';
import { Capacity } from './capacity.js';
import { slowReply } from './slow-reply.js';
import { Uploads } from './uploads.js';

const MAX_MANIFEST_BYTES = 100 * MiB;

interface VaultOptions {
  path: string;
  token: string;
  capacityBytes: number;
  log: Log;
}

/** Answers one method at one address. `name` is the part of the path that varies. */
type Action = (request: IncomingMessage, name: string) => Promise<Reply>;

/** A backup folder over HTTP, for another machine to back up to. */
export function createVault({ path, token, capacityBytes, log }: VaultOptions): RequestListener {
  const target = new FolderTarget(path);
  const routes = routesOf(target, new Uploads(path, target), new Capacity(path, capacityBytes));
  const authFailureLimiter = new RateLimit(LIMITS.failuresPerMinute, 'bad tokens', Date.now);

  async function replyTo(request: IncomingMessage): Promise<Reply> {
    if (!isSameSecret(bearerOf(request.headers.authorization) ?? '', token)) {
      authFailureLimiter.count(request.socket.remoteAddress ?? '');
      throw new StarPunkError('unauthorized', "VAULT_TOKEN is not this vault's token.");
    }
    for (const [pattern, actions] of routes) {
      const match = pattern.exec(pathOf(request));
      if (!match) continue;
      const action = actions[request.method === 'HEAD' ? 'GET' : (request.method ?? '')];
      return action ? action(request, unescape(match[1] ?? '')) : methodNotAllowed(Object.keys(actions));
    }
    throw new StarPunkError('not_found', 'There is nothing at this address.');
  }

  function refuse(request: IncomingMessage, err: unknown): Reply {
    const failure = describeError(err);
    const details = { method: request.method, path: pathOf(request), status: failure.status };
    if (failure.status >= 500) log.error({ ...details, err }, failure.message);
    else log.info(details, failure.message);
    // A client that is still sending would otherwise never get to read the answer.
    request.resume();
    return failureReply(failure);
  }

  return (request, response) => {
    replyTo(request)
      .catch((error: unknown) => refuse(request, error))
      .then((reply) => writeReply(response, reply))
      .catch((error: unknown) => log.info({ reason: messageOf(error) }, 'A connection broke off'));
  };
}

function routesOf(
  target: FolderTarget,
  uploads: Uploads,
  capacity: Capacity,
): [RegExp, Record<string, Action>][] {
  const addManifest: Action = async (request) => {
    let name = '';
    await capacity.admit(request, MAX_MANIFEST_BYTES, async (body) => {
      const manifest = parseManifest(parseJson(await buffer(body)));
      await target.saveManifest(manifest);
      await uploads.keepOnly(new Set(manifest.files.map(({ sha256 }) => sha256)));
      name = manifest.name;
    });
    capacity.measureAgain();
    return { status: 201, body: { name } };
  };

  const putFile: Action = async (request, name) => {
    const hash = checkedHash(name);
    const replaced = await target.blobs.get(hash);
    await capacity.admit(request, Infinity, (body) => target.putFile(hash, body), replaced?.size);
    return { status: replaced ? 200 : 201, body: { sha256: hash } };
  };

  const getUpload: Action = async (_, name) => ({
    status: 200,
    body: { size: await uploads.sizeOf(checkedHash(name)) },
  });

  const completeUpload: Action = async (request, name) => {
    const hash = checkedHash(name);
    const offset = Number(/[?&]offset=(\d+)/.exec(request.url ?? '')?.[1] ?? 0);
    const replaced = await target.blobs.get(hash);
    try {
      await capacity.admit(
        request,
        Infinity,
        (body) => uploads.complete(hash, offset, request, body),
        replaced?.size,
      );
    } catch (error) {
      // What has arrived takes up room.
      capacity.measureAgain();
      throw request.destroyed && !request.complete ? invalid('The upload broke off.') : error;
    }
    return { status: replaced ? 200 : 201, body: { sha256: hash } };
  };

  const getFile: Action = async (request, name) => {
    const blob = await target.blobs.get(checkedHash(name));
    if (!blob) throw noSuchBlob();
    return blobReply(request, target.blobs, blob, 'application/octet-stream');
  };

  async function thenMeasureAgain(work: Promise<void>): Promise<Reply> {
    await work.finally(() => capacity.measureAgain());
    return { status: 204 };
  }

  return [
    [/^\/manifests$/, { GET: () => slowReply(target.list()), POST: addManifest }],
    [
      /^\/manifests\/([^/]+)$/,
      {
        GET: (_, name) => slowReply(target.get(name)),
        DELETE: (_, name) => thenMeasureAgain(target.remove(name)),
      },
    ],
    [/^\/manifests\/([^/]+)\/finish$/, { POST: (_, name) => thenMeasureAgain(target.finish(name)) }],
    [/^\/files\/([^/]+)$/, { GET: getFile, PUT: putFile }],
    [/^\/uploads\/([^/]+)$/, { GET: getUpload, PATCH: completeUpload }],
  ];
}

/** A request's path, without the query or a last slash. */
function pathOf({ url = '' }: IncomingMessage): string {
  return url.replace(/\/?(\?.*)?$/s, '');
}

function checkedHash(name: string): string {
  if (!/^[0-9a-f]{64}$/.test(name)) throw invalid('A file is named by its SHA-256, in lower-case hex.');
  return name;
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    throw invalid('The body is not valid JSON.');
  }
}
