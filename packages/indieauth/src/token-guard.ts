import { bearerOf, requireScope, type Grant } from '#core/access/grant';
import { MINUTE, SECOND } from '#core/clock';
import { invalid, quote, StarPunkError } from '#core/errors';
import { httpUrl } from '#core/notes/properties';
import { OutboundClient } from '#outbound/outbound-client';
import { WorkerPool } from '#workers/worker-pool';
import { EndpointDiscovery } from './endpoint-discovery.js';
import { RemoteTokenVerifier } from './remote-token-verifier.js';

export interface TokenGuardOptions {
  /** The URL of the one person who may pass. Their provider is discovered from it. */
  me: string;
  /** For a provider that wants its own token for introspection. */
  introspectionToken?: string;
  /** How long a good token is believed without asking again; five minutes by default. */
  cacheTtlMs?: number;
}

/** Checks bearer tokens with a person's IndieAuth provider, for any app. */
export class TokenGuard {
  readonly #http: OutboundClient;
  readonly #workers = new WorkerPool();
  readonly #verifier: RemoteTokenVerifier;

  constructor({ me, introspectionToken, cacheTtlMs = 5 * MINUTE }: TokenGuardOptions) {
    if (!httpUrl(me)) throw invalid(`me must be a URL such as https://example.com/, not ${quote(me)}.`);
    // Plain HTTP is only for a provider on this machine.
    this.#http = new OutboundClient({
      localTrial: /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(me).hostname),
    });
    const shared = { me, http: this.#http, clock: Date.now, timeoutMs: 5 * SECOND };
    this.#verifier = new RemoteTokenVerifier({
      ...shared,
      discovery: new EndpointDiscovery({ ...shared, workers: this.#workers }),
      introspectionToken,
      cacheTtlMs,
      maxRetries: 2,
    });
  }

  /** Takes an Authorization header. Rejects with a `StarPunkError`, whose `status`, `code` and `message` are fit to send. */
  async require(authorization: string | null | undefined, scope: string): Promise<Grant> {
    const token = bearerOf(authorization);
    if (!token)
      throw new StarPunkError('unauthorized', 'No token arrived. Send "Authorization: Bearer <token>".');
    const grant = await this.#verifier.verify(token);
    requireScope(grant, scope);
    return grant;
  }

  async close(): Promise<void> {
    await Promise.all([this.#http.close(), this.#workers.close()]);
  }
}
