import { createHash } from 'node:crypto';
import type { Clock } from '#core/clock';
import { invalid, StarPunkError } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { LIMITS } from '#core/limits';
import { httpUrl } from '#core/properties';
import { checkSuccess } from '#core/queue';
import { cavage, createSigner, type SigningKey } from 'http-message-signatures';
import type { AccountKey } from '../account/keys.js';
import { idOf, isSameOrigin, objectOf } from '../json.js';
import { ACTIVITY_JSON, isActivityPubType, LD_JSON, withContext, type Json } from '../vocabulary.js';

const REDIRECTS = [301, 302, 303, 307, 308];

/** A document that its own server has vouched for. */
export interface Fetched {
  id: string;
  document: Json;
}

/**
 * Signs requests to other servers, in the draft-cavage format. Every server takes that, while some answer an RFC 9421
 * signature with 202 and then drop the activity.
 */
export class SignedClient {
  readonly #signer: SigningKey;

  constructor(
    private readonly http: HttpClient,
    key: AccountKey,
    keyId: string,
    private readonly clock: Clock,
  ) {
    this.#signer = createSigner(key.privateKey, 'rsa-v1_5-sha256', keyId);
  }

  async post(url: string, activity: Json): Promise<HttpResponse> {
    const body = JSON.stringify(withContext(activity));
    const digest = `SHA-256=${createHash('sha256').update(body).digest('base64')}`;
    const headers = await this.#sign('POST', url, { digest, 'content-type': ACTIVITY_JSON });
    return this.http.request({ url, chosenBy: 'stranger', method: 'POST', headers, body });
  }

  /** Fetches a document. Rejects with the code `gone` for a 410, and `not_found` for a 404. */
  async get(url: string): Promise<Fetched> {
    const response = await this.#follow(url.replace(/#.*/s, ''));
    const { host } = new URL(response.url);
    if (response.status === 410) throw new StarPunkError('gone', `${host} says that ${url} is gone.`);
    if (response.status === 404) throw new StarPunkError('not_found', `${host} does not know ${url}.`);
    // The type keeps a file that somebody has uploaded there from passing for the server's word.
    if (!isActivityPubType(checkSuccess(response).headers.get('content-type'))) {
      throw invalid(`${url} is not an ActivityPub document.`);
    }
    const document = jsonOf(response);
    const id = idOf(document);
    if (!id || !isSameOrigin(id, response.url)) throw invalid(`${host} sent a document that is not its own.`);
    return { id, document };
  }

  /** A signature covers the address, so each step of a redirect needs its own. */
  async #follow(start: string): Promise<HttpResponse> {
    let url = start;
    for (let redirects = 0; redirects <= LIMITS.redirects; redirects++) {
      const headers = { ...(await this.#sign('GET', url)), accept: `${ACTIVITY_JSON}, ${LD_JSON}` };
      const response = await this.http.request({ url, chosenBy: 'stranger', headers, stopAtRedirect: true });
      const next = httpUrl(response.headers.get('location') ?? undefined, url);
      if (!next || !REDIRECTS.includes(response.status)) return response;
      url = next;
    }
    throw new StarPunkError('too_large', `${start} redirects more than ${LIMITS.redirects} times.`);
  }

  async #sign(
    method: string,
    url: string,
    more: Record<string, string> = {},
  ): Promise<Record<string, string>> {
    const covered = { host: new URL(url).host, date: new Date(this.clock()).toUTCString(), ...more };
    const signed = await cavage.signMessage(
      { key: this.#signer, params: ['keyid', 'alg'], fields: ['@request-target', ...Object.keys(covered)] },
      { method, url, headers: covered },
    );
    // The HTTP client sets the host itself.
    const { host, ...headers } = signed.headers;
    return headers;
  }
}

export function jsonOf({ url, body }: HttpResponse): Json {
  try {
    return objectOf(JSON.parse(new TextDecoder().decode(body))) ?? {};
  } catch {
    throw invalid(`${new URL(url).host} sent something that is not JSON.`);
  }
}
