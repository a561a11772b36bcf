import { bearerOf, type Grant, type RateLimit, type TokenVerifier } from '#core/access';
import { hasCode, invalid, StarPunkError } from '#core/errors';

/** Who sent a request, as far as its headers and its connection say. */
export interface Sender {
  /** The Authorization header. */
  authorization?: string | null;
  address: string;
}

/** Checks bearer tokens, and throttles an address that keeps sending bad ones. */
export class BearerAuth {
  constructor(
    private readonly verifier: TokenVerifier,
    private readonly failureLimiter?: RateLimit,
  ) {}

  /** The grant of the token in the Authorization header, if there is one. */
  async fromHeader(sender: Sender): Promise<Grant | undefined> {
    const token = bearerOf(sender.authorization);
    return token ? this.#verify(sender, token) : undefined;
  }

  /** Completes `fromHeader` once the request's `access_token` values are known. */
  async require(sender: Sender, fromHeader: Grant | undefined, accessTokens: unknown[]): Promise<Grant> {
    const [token, other] = new Set([bearerOf(sender.authorization), ...accessTokens].filter(Boolean));
    // Quill sends the token in both places, so only a mismatch is an error.
    if (other) throw invalid('The request holds two different tokens. Send one.');
    if (typeof token === 'string') return fromHeader ?? this.#verify(sender, token);
    throw new StarPunkError(
      'unauthorized',
      'No token arrived. Send "Authorization: Bearer <token>"; if you did, a proxy may be dropping the header.',
    );
  }

  async #verify({ address }: Sender, token: string): Promise<Grant> {
    try {
      return await this.verifier.verify(token);
    } catch (error) {
      if (hasCode(error, 'forbidden')) this.failureLimiter?.count(address);
      throw error;
    }
  }
}
