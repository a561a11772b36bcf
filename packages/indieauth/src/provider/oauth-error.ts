import { StarPunkError } from '#core/errors';

type OAuthCode = 'invalid_request' | 'invalid_grant' | 'unsupported_grant_type' | 'invalid_token';

/** An error with the code that OAuth 2.0 wants on the wire. */
export class OAuthError extends StarPunkError {
  constructor(
    readonly oauthCode: OAuthCode,
    message: string,
  ) {
    super(oauthCode === 'invalid_token' ? 'unauthorized' : 'invalid_request', message);
  }
}
