import { tmpdir } from 'node:os';
import type { TokenVerifier } from '#core/access';
import { LIMITS } from '#core/limits';
import type { Log } from '#core/log';
import { MediaService, type BlobStore } from '#core/media';
import type { NoteService } from '#core/notes';
import { MemoryRecordStore } from '#core/records';
import { SiteUrls } from '#core/site-urls';
import {
  BearerAuth,
  bodyOfWebRequest,
  CORS_HEADERS,
  describeError,
  failureReply,
  mediaReply,
  methodNotAllowed,
  PREFLIGHT_HEADERS,
  toWebResponse,
  type Reply,
} from '#http';
import { prepareMedia, UploadFolder } from '#media';
import { WorkerPool } from '#workers';
import { MicropubEndpoint } from './micropub-endpoint.js';
import { MicropubMedia } from './micropub-media.js';

export interface MicropubHandlerOptions {
  notes: NoteService;
  /** A `TokenService`, or anything else that can verify a token. */
  tokens: TokenVerifier;
  /** The address of the home page. A post is at `note/{slug}` below it. */
  siteUrl: string;
  /** Where uploads go. Without it, files are refused. */
  blobs?: BlobStore;
  /** Hears of errors that are not the sender's fault. `console` by default. */
  log?: Log;
}

const METHODS = ['GET', 'HEAD', 'POST', 'OPTIONS'];

/**
 * A Micropub endpoint as a function from a web `Request` to a `Response`, to mount at any path. With `blobs` it is
 * the media endpoint too, at a path that ends in `/media`, and serves the files, below `media/` of the site.
 */
export function micropubHandler(options: MicropubHandlerOptions): (request: Request) => Promise<Response> {
  const { notes, tokens, siteUrl, blobs, log = console } = options;
  const urls = new SiteUrls(siteUrl);
  // Its worker ends by itself when idle, so there is nothing to close.
  const workers = new WorkerPool();
  const media =
    blobs &&
    new MediaService(blobs, new MemoryRecordStore(), (upload) => prepareMedia(upload, workers), Date.now);
  const files = media && {
    media: new MicropubMedia(media, urls, notes),
    uploads: new UploadFolder(tmpdir(), LIMITS.uploadBytes),
  };
  const endpoint = new MicropubEndpoint(notes, urls, new BearerAuth(tokens), [], files);

  async function replyTo(request: Request): Promise<Reply> {
    const { method, headers } = request;
    if (method === 'OPTIONS') return { status: 204, headers: PREFLIGHT_HEADERS };
    if (!METHODS.includes(method)) return methodNotAllowed(METHODS);

    const { pathname, searchParams } = new URL(request.url);
    const filePath = /\/media\/(\w+\/\w+\/[^/]+)$/.exec(pathname)?.[1];
    if (blobs && media && filePath && method !== 'POST') {
      return mediaReply({ method, headers: Object.fromEntries(headers) }, filePath, blobs, media);
    }

    const micropubRequest = {
      method,
      query: [...searchParams],
      body: bodyOfWebRequest(request),
      authorization: headers.get('authorization'),
      address: '',
    };
    return /\/media\/?$/.test(pathname)
      ? endpoint.handleMedia(micropubRequest)
      : endpoint.handle(micropubRequest);
  }

  return async (request) => {
    const reply = await replyTo(request).catch((err: unknown) => {
      const failure = describeError(err);
      if (failure.status >= 500) log.error({ err }, failure.message);
      return failureReply(failure);
    });
    return toWebResponse({ ...reply, headers: { ...CORS_HEADERS, ...reply.headers } });
  };
}
