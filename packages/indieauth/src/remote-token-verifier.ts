import { setTimeout as pause } from 'node:timers/promises';
import type { Grant, TokenVerifier } from '#core/access';
import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { LRUCache } from 'lru-cache';
import { askProvider, fieldsOf, ProviderError, type ProviderFields } from './ask-provider.js';
import type { EndpointDiscovery } from './endpoint-discovery.js';
import { badToken, checkClaims, isInactive, type VerifiedToken } from './token-claims.js';

interface RemoteVerifierOptions {
  /** The owner's profile URL. Anyone else's token is refused. */
  me: string;
  discovery: Pick<EndpointDiscovery, 'endpoints'>;
  http: HttpClient;
  clock: Clock;
  /** Authorises introspection. Without it, a token authorises its own. */
  introspectionToken?: string;
  /** How long a good token is believed without asking again. 0 turns the cache off. */
  cacheTtlMs: number;
  /** For each request to the provider. */
  timeoutMs: number;
  /** Further tries after a 5xx or a network error. */
  maxRetries: number;
  /** The pause before the first retry, and the step by which it grows. 100 by default. */
  retryDelayMs?: number;
}

const CACHED_TOKENS = 1000;
const FITS_A_HEADER = /^[!-~]{1,8000}$/;
// indieauth.com answers in JSON only when asked for nothing else.
const ACCEPT = 'application/json';

/** Asks the owner's IndieAuth provider about tokens. */
export class RemoteTokenVerifier implements TokenVerifier {
  readonly #options: RemoteVerifierOptions;
  readonly #cache = new LRUCache<string, VerifiedToken>({ max: CACHED_TOKENS });
  readonly #pending = new Map<string, Promise<Grant>>();

  constructor(options: RemoteVerifierOptions) {
    this.#options = options;
  }

  async verify(token: string): Promise<Grant> {
    if (!FITS_A_HEADER.test(token)) throw new StarPunkError('forbidden', 'This is not a well-formed token.');
    const hash = sha256(token);
    const cached = this.#cache.get(hash);
    if (cached && this.#options.clock() < cached.expiresAt) return cached.grant;
    const lookUp =
      this.#pending.get(hash) ?? this.#lookUp(token, hash).finally(() => this.#pending.delete(hash));
    this.#pending.set(hash, lookUp);
    return lookUp;
  }

  async #lookUp(token: string, hash: string): Promise<Grant> {
    const { me, clock, cacheTtlMs } = this.#options;
    const claims = await this.#retrying(() => this.#claimsOf(token));
    const { grant, expiresAt } = checkClaims(claims, me, clock());
    if (cacheTtlMs > 0) {
      this.#cache.set(hash, { grant, expiresAt: Math.min(expiresAt, clock() + cacheTtlMs) });
    }
    return grant;
  }

  async #retrying(attempt: () => Promise<ProviderFields>): Promise<ProviderFields> {
    const { maxRetries, retryDelayMs = 100 } = this.#options;
    for (let retry = 1; ; retry++) {
      try {
        return await attempt();
      } catch (error) {
        if (retry > maxRetries || !(error instanceof ProviderError && error.kind === 'outage')) throw error;
      }
      await pause(retry * retryDelayMs);
    }
  }

  async #claimsOf(token: string): Promise<ProviderFields> {
    const { me, discovery, introspectionToken } = this.#options;
    const { introspectionEndpoint, tokenEndpoint } = await discovery.endpoints();
    let failure: StarPunkError | undefined;

    if (introspectionEndpoint) {
      const response = await this.#ask(introspectionEndpoint, introspectionToken || token, { token });
      const claims = fieldsOf(response);
      if (claims && (isInactive(claims) || (response.status === 200 && !claims.error))) return claims;
      failure = this.#introspectionFailure(response);
    }
    if (tokenEndpoint) {
      const response = await this.#ask(tokenEndpoint, token);
      const claims = fieldsOf(response);
      if (claims && response.status === 200) return claims;
      if (isRefusal(response)) throw badToken();
      failure ??= unusable(response);
    }
    throw failure ?? new ProviderError(`${me} names no token endpoint, so no app's token can be checked.`);
  }

  /** What a failed introspection means if the token endpoint has no answer either. */
  #introspectionFailure(response: HttpResponse): StarPunkError {
    if (!isRefusal(response)) return unusable(response);
    return this.#options.introspectionToken
      ? new ProviderError(`${response.url} refuses INDIEAUTH_INTROSPECTION_TOKEN.`)
      : badToken(' If that does not help, the site needs INDIEAUTH_INTROSPECTION_TOKEN.');
  }

  #ask(url: string, bearer: string, form?: Record<string, string>): Promise<HttpResponse> {
    const { http, timeoutMs } = this.#options;
    const headers = { accept: ACCEPT, authorization: `Bearer ${bearer}` };
    if (!form) return askProvider(http, { url, headers, timeoutMs });
    return askProvider(http, {
      url,
      method: 'POST',
      headers: { ...headers, 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams(form).toString(),
      timeoutMs,
    });
  }
}

function isRefusal({ status }: HttpResponse): boolean {
  return [400, 401, 403].includes(status);
}

function unusable({ url, status }: HttpResponse): ProviderError {
  const isRedirect = status >= 300 && status < 400;
  const problem = isRedirect ? 'a redirect, which a token must not follow' : 'and nothing about the token';
  return new ProviderError(`${url} answered ${status}, ${problem}.`);
}
