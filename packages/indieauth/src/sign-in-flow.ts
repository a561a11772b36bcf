import type { OneTimeSecrets } from '#core/access';
import { MINUTE } from '#core/clock';
import { isSameSecret, newSecret } from '#core/crypto';
import { quote, StarPunkError } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { askProvider, fieldsOf, ProviderError } from './ask-provider.js';
import type { EndpointDiscovery } from './endpoint-discovery.js';
import type { Endpoints } from './endpoints.js';
import { isSameIdentity } from './identity.js';
import { challengeOf } from './pkce.js';

/** How long the browser may stay at the provider. */
export const SIGN_IN_LIFETIME_MS = 5 * MINUTE;

/** What a state stands for until the browser comes back. */
export interface PendingSignIn extends Pick<Endpoints, 'issuer' | 'hasMetadata'> {
  endpoint: string;
  challenge: string;
}

interface SignInOptions {
  me: string;
  clientId: string;
  redirectUri: string;
  discovery: EndpointDiscovery;
  states: OneTimeSecrets<PendingSignIn>;
  http: HttpClient;
  timeoutMs: number;
  allowPlainHttp: boolean;
}

/** Signs the owner in at the provider that their own page names. */
export class SignInFlow {
  constructor(private readonly options: SignInOptions) {}

  /** Starts a sign-in. The browser goes to `url`, and keeps the PKCE `verifier`, which binds the sign-in to it. */
  async start(): Promise<{ url: string; verifier: string }> {
    const { me, clientId, redirectUri, discovery, states, allowPlainHttp } = this.options;
    const { authorizationEndpoint: endpoint, issuer, hasMetadata } = await discovery.endpoints();
    if (!endpoint) throw new ProviderError(`${me} names no authorization endpoint.`);
    if (!endpoint.startsWith('https:') && !allowPlainHttp) {
      throw new ProviderError(`${endpoint} is not HTTPS.`);
    }

    const verifier = newSecret();
    const challenge = challengeOf(verifier);
    const url = new URL(endpoint);
    const parameters = {
      response_type: 'code',
      client_id: clientId,
      redirect_uri: redirectUri,
      state: await states.issue({ endpoint, issuer, hasMetadata, challenge }),
      code_challenge: challenge,
      code_challenge_method: 'S256',
      me,
    };
    for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
    return { url: url.href, verifier };
  }

  /** Finishes a sign-in with the provider's answer. It resolves only if the provider vouches for the owner. */
  async finish(callback: URLSearchParams, verifier = ''): Promise<void> {
    const { me, clientId, redirectUri, states, http, timeoutMs } = this.options;
    const { state = '', iss, code, error } = Object.fromEntries(callback);
    const pending = await states.redeem(state);
    if (!pending || !isSameSecret(pending.challenge, challengeOf(verifier))) {
      throw refusal('This sign-in has expired, or was started in another browser.', 'unknown state');
    }
    if (pending.hasMetadata && (!iss || iss !== pending.issuer)) {
      throw refusal(
        'The answer did not come from your provider.',
        `iss ${quote(iss)}, not ${quote(pending.issuer)}`,
      );
    }
    if (!code) throw refusal('Your provider did not sign you in.', `error ${quote(error)}`);

    const form = { grant_type: 'authorization_code', code, client_id: clientId, redirect_uri: redirectUri };
    const response = await askProvider(http, {
      url: pending.endpoint,
      method: 'POST',
      headers: { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({ ...form, code_verifier: verifier }).toString(),
      timeoutMs,
    });
    const answer = fieldsOf(response);
    if (response.status !== 200 || answer?.error || typeof answer?.me !== 'string') {
      throw refusal(
        'Your provider did not confirm the sign-in.',
        `status ${response.status}, error ${quote(answer?.error)}`,
      );
    }
    if (!isSameIdentity(answer.me, me)) {
      throw refusal('Only the owner of this site can sign in.', `signed in as ${quote(answer.me)}`);
    }
  }
}

function refusal(message: string, detail: string): StarPunkError {
  return new StarPunkError('forbidden', message, { cause: new Error(detail) });
}
