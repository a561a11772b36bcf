import { bearerOf, requireScope, type Grant } from '#core/access';
import { MINUTE, systemClock } from '#core/clock';
import { StarPunkError } from '#core/errors';
import { PROVIDER_TIMEOUT_MS, ProviderConnection } from './provider-connection.js';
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
  readonly #connection: ProviderConnection;
  readonly #verifier: RemoteTokenVerifier;

  constructor({ me, introspectionToken, cacheTtlMs = 5 * MINUTE }: TokenGuardOptions) {
    this.#connection = new ProviderConnection(me);
    this.#verifier = new RemoteTokenVerifier({
      me,
      http: this.#connection.http,
      discovery: this.#connection.discovery,
      clock: systemClock,
      timeoutMs: PROVIDER_TIMEOUT_MS,
      introspectionToken,
      cacheTtlMs,
      maxRetries: 2,
    });
  }

  /** Takes an Authorization header. Rejects with a `StarPunkError`, whose `status`, `code` and `message` are fit to send. */
  async require(authorization: string | null | undefined, scope: string): Promise<Grant> {
    const token = bearerOf(authorization);
    if (!token) {
      throw new StarPunkError('unauthorized', 'No token arrived. Send "Authorization: Bearer <token>".');
    }
    const grant = await this.#verifier.verify(token);
    requireScope(grant, scope);
    return grant;
  }

  async close(): Promise<void> {
    await this.#connection.close();
  }
}
