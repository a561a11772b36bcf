import { createReadStream } from 'node:fs';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { unescape } from 'node:querystring';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE, SECOND } from '#core/clock';
import { hasCode, messageOf, StarPunkError } from '#core/errors';
import { noSuchBlob, type ByteRange } from '#core/media';
import { explainMissing } from '#core/optional-package';
import type { AwsClient } from 'aws4fetch';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Bucket } from './bucket.js';
import type { Spooled } from './spool.js';

const RETRIES = 2;
/** How long a connection may be silent. A download is also silent while its reader pauses. */
const PATIENCE = { answer: 15 * SECOND, upload: 2 * MINUTE, download: 5 * MINUTE };

export interface BucketObject {
  /** Within the client's folder. */
  key: string;
  size: number;
  modifiedAt: number;
}

interface Options {
  method?: string;
  headers?: Record<string, string>;
  body?: Spooled;
}

type Xml = Parameters<typeof DomUtils.getElementsByTagName>[1];

/** The objects in a folder of an S3-compatible bucket. Bodies stream both ways. A missing object rejects with the code `not_found`. */
export class BucketClient {
  readonly #url: string;
  #signer?: AwsClient;
  /** The bucket's own URL, once a listing has shown where its name ends and the folder begins. */
  #root?: string;

  constructor(
    private readonly bucket: Bucket,
    /** What messages call it, such as "media". */
    private readonly purpose: string,
  ) {
    this.#url = bucket.url.replace(/\/?$/, '/');
  }

  /** Rejects if the package that signs requests is not installed. */
  async signer(): Promise<AwsClient> {
    const { url, region = 'us-east-1', ...credentials } = this.bucket;
    const { AwsClient } = await import('aws4fetch').catch(explainMissing('aws4fetch', 'S3'));
    this.#signer ??= new AwsClient({ ...credentials, region, service: 's3' });
    return this.#signer;
  }

  async describe(key: string): Promise<BucketObject> {
    const response = await this.#send(this.#urlOf(key), { method: 'HEAD' });
    return objectIn(response.resume(), key);
  }

  /** With a range, the size is that of the range. */
  async open(key: string, range?: ByteRange): Promise<BucketObject & { bytes: IncomingMessage }> {
    const response = await this.#send(this.#urlOf(key), {
      headers: range && { range: `bytes=${range.start}-${range.end}` },
    });
    response.setTimeout(PATIENCE.download);
    return { ...objectIn(response, key), bytes: response };
  }

  /** The bucket checks the bytes against their hash. */
  async put(key: string, body: Spooled, headers: Record<string, string> = {}): Promise<void> {
    await text(
      await this.#send(this.#urlOf(key), {
        method: 'PUT',
        body,
        headers: { ...headers, 'x-amz-content-sha256': body.sha256 },
      }),
    );
  }

  /** A missing object is no error. */
  async delete(key: string): Promise<void> {
    await this.#send(this.#urlOf(key), { method: 'DELETE' }).then(text, unlessMissing);
  }

  async *list(prefix: string): AsyncIterable<BucketObject> {
    let page = await this.#firstPage(prefix);
    const root = this.#root ?? this.#url;
    const folder = this.#folderIn(root);
    for (;;) {
      for (const object of DomUtils.getElementsByTagName('Contents', page)) {
        const key = field(object, 'Key').slice(folder.length);
        yield {
          key,
          size: Number(field(object, 'Size')),
          modifiedAt: Date.parse(field(object, 'LastModified')),
        };
      }
      if (field(page, 'IsTruncated') !== 'true') return;
      page = await this.#page(root, prefix, field(page, 'NextContinuationToken'));
    }
  }

  /** A URL does not show which part names the bucket. So this asks for a listing at each folder in it, the longest first. */
  async #firstPage(prefix: string): Promise<Xml> {
    let failure: unknown;
    for (const root of this.#root ? [this.#root] : foldersIn(this.#url)) {
      const page = await this.#page(root, prefix).catch((error: unknown) => {
        if (!hasCode(error, 'not_found')) failure ??= error;
        if (error instanceof Unreachable || !(error instanceof StarPunkError)) throw error;
        return [];
      });
      if (DomUtils.getElementsByTagName('ListBucketResult', page).length === 0) continue;
      this.#root = root;
      return page;
    }
    throw failure instanceof Error ? failure : this.#unavailable(`was not found at ${this.#url}`);
  }

  async #page(root: string, prefix: string, token?: string): Promise<Xml> {
    const parameters = {
      'list-type': '2',
      prefix: this.#folderIn(root) + prefix,
      ...(token && { 'continuation-token': token }),
    };
    const query = Object.entries(parameters).map(([name, value]) => `${name}=${encode(value)}`);
    return xmlOf(await this.#send(`${root}?${query.join('&')}`)).catch((error: unknown) => {
      throw this.#unreachable(error);
    });
  }

  #folderIn(root: string): string {
    return unescape(this.#url.slice(root.length));
  }

  #urlOf(key: string): string {
    return this.#url + key.split('/').map(encode).join('/');
  }

  /** Sends a request, and tries again while the bucket is busy or has dropped an idle connection. */
  async #send(url: string, options: Options = {}): Promise<IncomingMessage> {
    const signer = await this.signer();
    for (let retry = 0; ; retry++) {
      const isLastTry = retry === RETRIES;
      const response = await exchange(signer, url, options).catch((error: unknown) => {
        if (!isLastTry && hasCode(error, 'ECONNRESET', 'EPIPE')) return undefined;
        throw this.#unreachable(error);
      });
      const status = response?.statusCode ?? 503;
      if (response && status < 300) return response;
      const code = response ? field(await xmlOf(response).catch(() => []), 'Code') : '';
      // The answer to a HEAD has no code.
      if (status === 404 && (code === 'NoSuchKey' || options.method === 'HEAD')) throw noSuchBlob();
      const isBusy = status >= 500 || status === 429;
      if (!isBusy || isLastTry) throw this.#unavailable(`answered ${status} ${code}`.trim());
      await sleep(Math.random() * 50 * 2 ** retry);
    }
  }

  #unreachable(error: unknown): Unreachable {
    const reason = messageOf(error) || 'no connection';
    return new Unreachable(
      'temporarily_unavailable',
      `The ${this.purpose} bucket cannot be reached (${reason}).`,
    );
  }

  #unavailable(what: string): StarPunkError {
    return new StarPunkError('temporarily_unavailable', `The ${this.purpose} bucket ${what}.`);
  }
}

class Unreachable extends StarPunkError {}

/** Signs and sends one request. It does not use `fetch`, which can hold a whole upload in memory. */
async function exchange(
  signer: AwsClient,
  url: string,
  { method = 'GET', headers, body }: Options,
): Promise<IncomingMessage> {
  const signed = await signer.sign(url, { method, headers });
  const allHeaders = { ...Object.fromEntries(signed.headers), ...(body && { 'content-length': body.size }) };
  const request = (url.startsWith('https:') ? httpsRequest : httpRequest)(url, {
    method,
    headers: allHeaders,
    timeout: body ? PATIENCE.upload : PATIENCE.answer,
  });
  return new Promise((resolve, reject) => {
    request.on('timeout', () => request.destroy(new Error('it does not answer')));
    request.on('error', reject);
    request.on('response', resolve);
    if (body) pipeline(createReadStream(body.file), request).catch(reject);
    else request.end();
  });
}

export function unlessMissing(error: unknown): undefined {
  if (hasCode(error, 'not_found')) return undefined;
  throw error;
}

function objectIn({ headers }: IncomingMessage, key: string): BucketObject {
  return {
    key,
    size: Number(headers['content-length']),
    modifiedAt: Date.parse(headers['last-modified'] ?? '') || 0,
  };
}

/** A URL that ends in a slash, and each above it. */
function foldersIn(url: string): string[] {
  const parent = new URL('..', url).href;
  return new URL(url).pathname === '/' ? [url] : [url, ...foldersIn(parent)];
}

/** As the signature has it, since some stores sign the text that they were sent. */
function encode(part: string): string {
  return encodeURIComponent(part).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

async function xmlOf(response: IncomingMessage): Promise<Xml> {
  return parseDocument(await text(response), { xmlMode: true });
}

function field(parent: Xml, name: string): string {
  return DomUtils.textContent(DomUtils.getElementsByTagName(name, parent, true, 1));
}
