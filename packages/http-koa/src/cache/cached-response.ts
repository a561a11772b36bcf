import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { SECOND } from '#core/clock';
import { sha256 } from '#core/crypto';

const ACCEPTS_GZIP = /\bgzip\b(?! *; *q=0(\.0*)? *(,|$))/i;

interface Variant {
  headers: OutgoingHttpHeaders;
  body: Buffer;
}

/** A 200 that is ready to be sent again and again. */
export class CachedResponse {
  readonly #hash: string;
  readonly #plain: Variant;
  readonly #modifiedAt: number;
  readonly #lastModified: string;
  #gzipped?: Promise<Variant>;

  /** `since` is when the site last changed. */
  constructor(headers: OutgoingHttpHeaders, body: Buffer, since: number) {
    this.#hash = sha256(body).slice(0, 32);
    this.#modifiedAt = Math.floor(since / SECOND + 1) * SECOND;
    this.#lastModified = new Date(this.#modifiedAt).toUTCString();
    this.#plain = {
      body,
      headers: {
        'cache-control': 'no-cache',
        ...headers,
        vary: headers.vary ? `${String(headers.vary)}, Accept-Encoding` : 'Accept-Encoding',
        etag: `"${this.#hash}"`,
        'content-length': body.length,
      },
    };
  }

  /** With room for the compressed copy and the headers. */
  get size(): number {
    return Math.ceil(this.#plain.body.length * 1.5) + 4096;
  }

  async send(request: IncomingMessage, response: ServerResponse, now: number): Promise<void> {
    const {
      'accept-encoding': encodings = '',
      'if-none-match': tags,
      'if-modified-since': date,
    } = request.headers;
    const { headers, body } = ACCEPTS_GZIP.test(encodings) ? await this.#compressed() : this.#plain;
    // A date is no proof until its second is over, since the site could change again within it.
    if (now >= this.#modifiedAt) headers['last-modified'] = this.#lastModified;
    const isFresh = tags ? tags === '*' || tags.includes(this.#hash) : date === this.#lastModified;
    if (!isFresh) {
      response.writeHead(200, headers).end(body);
      return;
    }
    const { 'content-length': length, 'content-type': type, 'content-encoding': encoding, ...rest } = headers;
    response.writeHead(304, rest).end();
  }

  #compressed(): Promise<Variant> {
    this.#gzipped ??= this.#compress();
    return this.#gzipped;
  }

  async #compress(): Promise<Variant> {
    const body = await promisify(gzip)(this.#plain.body);
    const headers = {
      ...this.#plain.headers,
      etag: `"${this.#hash}-gzip"`,
      'content-encoding': 'gzip',
      'content-length': body.length,
    };
    // zlib's result is a slice of a larger buffer, which it would keep alive.
    return { headers, body: Buffer.from(new Uint8Array(body).buffer) };
  }
}
