import { parseScopes, type Grant } from '#core/access';
import { SECOND } from '#core/clock';
import { quote, StarPunkError } from '#core/errors';
import type { ProviderFields } from './ask-provider.js';
import { isSameIdentity } from './identity.js';

export interface VerifiedToken {
  grant: Grant;
  expiresAt: number;
}

/**
 * The error for a token that the provider refuses. It takes no words from the provider's own error, which may quote
 * the token.
 */
export function badToken(advice = ''): StarPunkError {
  return new StarPunkError(
    'forbidden',
    `The provider does not accept this token. Sign in to the app again.${advice}`,
  );
}

/**
 * Whether the answer says that the token is not active. Some providers write the boolean as a string, and the older
 * ones leave it out.
 */
export function isInactive({ active = true }: ProviderFields): boolean {
  return !/^(true|1)$/i.test(String(active));
}

/** What a provider's answer grants. Throws unless it vouches for a live token of the owner's. */
export function checkClaims(claims: ProviderFields, owner: string, now: number): VerifiedToken {
  const { error, me, exp, scope, client_id: clientId } = claims;
  if (error || isInactive(claims) || typeof me !== 'string') throw badToken();
  // A shared provider vouches for the tokens of every site that uses it.
  if (!isSameIdentity(me, owner)) {
    throw new StarPunkError('forbidden', `This token belongs to ${quote(me)}, not to ${owner}.`);
  }
  const expiresAt = Number(exp ?? Infinity) * SECOND;
  if (Number.isNaN(expiresAt) || expiresAt <= now) {
    throw new StarPunkError('forbidden', 'This token has expired. Sign in to the app again.');
  }
  const scopes = [scope].flat().flatMap((value) => (typeof value === 'string' ? parseScopes(value) : []));
  return { grant: typeof clientId === 'string' && clientId ? { scopes, clientId } : { scopes }, expiresAt };
}
