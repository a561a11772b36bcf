import { parseScopes } from '#core/access';
import { invalid, quote } from '#core/errors';
import { httpUrl } from '#core/properties';

export interface AuthorizationRequest {
  clientId: string;
  redirectUri: string;
  state?: string;
  /** Absent for apps that know no PKCE. */
  challenge?: string;
  scopes: string[];
}

const UNSAFE_SCHEME = /^(javascript|data|vbscript|file|blob|about|filesystem|view-source):$/;
/** Such as `localhost:8080`, which lacks its scheme but would pass for one. */
const HOST_AND_PORT = /^[\w.-]+:\d+([/?]|$)/;

/**
 * Checks an app's request. A fault is shown to the owner, not sent to the app: an error redirect would be an open
 * redirect.
 */
export function parseAuthorizationRequest(query: URLSearchParams): AuthorizationRequest {
  const { client_id, redirect_uri, response_type, state, scope = '', ...pkce } = Object.fromEntries(query);
  const client = URL.parse(httpUrl(client_id) ?? '');
  const hasDotSegment = /\/\.\.?(\/|$)/.test(client_id ?? '');
  if (!client || client.username || client.password || client.hash || hasDotSegment) {
    throw invalid(`The app's client_id must be a web address, not ${quote(client_id)}.`);
  }
  const redirect = URL.parse(redirect_uri ?? '');
  if (
    !redirect ||
    redirect.hash ||
    UNSAFE_SCHEME.test(redirect.protocol) ||
    HOST_AND_PORT.test(redirect.href)
  ) {
    throw invalid(`The app's redirect_uri ${quote(redirect_uri)} is not an address to send you to.`);
  }
  // "id" is how older apps ask to sign in.
  if (response_type && !['code', 'id'].includes(response_type)) {
    throw invalid(
      `The app asks for the response_type ${quote(response_type)}, but only "code" is supported.`,
    );
  }
  const challenge = pkce.code_challenge?.replace(/=$/, '') || undefined;
  if (challenge && (pkce.code_challenge_method !== 'S256' || !/^[\w-]{43}$/.test(challenge))) {
    throw invalid("The app's code_challenge must be made with the method S256.");
  }
  return { clientId: client.href, redirectUri: redirect.href, state, challenge, scopes: parseScopes(scope) };
}
