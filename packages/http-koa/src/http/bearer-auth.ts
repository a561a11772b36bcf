import { bearerOf, type Grant, type TokenVerifier } from '#core/access/grant';
import type { RateLimit } from '#core/access/rate-limit';
import { hasCode, invalid, StarPunkError } from '#core/errors';
import type { Context } from 'koa';

export function headerToken(ctx: Context): string | undefined {
  return bearerOf(ctx.get('Authorization'));
}

export class BearerAuth {
  constructor(
    private readonly verifier: TokenVerifier,
    private readonly failures: RateLimit,
  ) {}

  /** The grant of the token in the Authorization header, if there is one. */
  async fromHeader(ctx: Context): Promise<Grant | undefined> {
    const token = headerToken(ctx);
    return token ? this.#verify(ctx, token) : undefined;
  }

  /** Completes `fromHeader` once the request's `access_token` values are known. */
  async require(ctx: Context, fromHeader: Grant | undefined, accessTokens: unknown[]): Promise<Grant> {
    const [token, other] = new Set([headerToken(ctx), ...accessTokens].filter(Boolean));
    // Quill sends the token in both places, so only a mismatch is an error.
    if (other) throw invalid('The request holds two different tokens. Send one.');
    if (typeof token === 'string') return fromHeader ?? this.#verify(ctx, token);
    throw new StarPunkError(
      'unauthorized',
      'No token arrived. Send "Authorization: Bearer <token>"; if you did, a proxy may be dropping the header.',
    );
  }

  async #verify(ctx: Context, token: string): Promise<Grant> {
    try {
      return await this.verifier.verify(token);
    } catch (error) {
      if (hasCode(error, 'forbidden')) this.failures.count(ctx.ip);
      throw error;
    }
  }
}
