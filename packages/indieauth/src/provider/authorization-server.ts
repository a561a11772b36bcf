import { SCOPES, type OneTimeSecrets, type Token, type TokenService } from '#core/access';
import { isSameSecret } from '#core/crypto';
import { quote, StarPunkError } from '#core/errors';
import type { ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import { challengeOf } from '../pkce.js';
import type { AuthorizationRequest } from './authorization-request.js';
import { OAuthError } from './oauth-error.js';

/** What a code stands for. */
export interface Approval extends Omit<AuthorizationRequest, 'state'> {
  appName?: string;
}

interface AuthorizationServerOptions {
  me: string;
  urls: SiteUrls;
  codes: OneTimeSecrets<Approval>;
  tokens: TokenService;
  profile: ProfileService;
  /** Also authorises introspection, beside any good token. */
  introspectionToken?: string;
}

/** The built-in IndieAuth provider. Each method gives the body of one endpoint's answer. */
export class AuthorizationServer {
  constructor(private readonly options: AuthorizationServerOptions) {}

  metadata(): object {
    const { urls } = this.options;
    return {
      issuer: urls.home,
      authorization_endpoint: urls.to('/auth/authorization'),
      token_endpoint: urls.to('/auth/token'),
      token_endpoint_auth_methods_supported: ['none'],
      introspection_endpoint: urls.to('/auth/introspect'),
      introspection_endpoint_auth_methods_supported: ['Bearer'],
      revocation_endpoint: urls.to('/auth/revoke'),
      revocation_endpoint_auth_methods_supported: ['none'],
      userinfo_endpoint: urls.to('/auth/userinfo'),
      scopes_supported: [...SCOPES, 'profile'],
      response_types_supported: ['code'],
      grant_types_supported: ['authorization_code'],
      code_challenge_methods_supported: ['S256'],
      authorization_response_iss_parameter_supported: true,
    };
  }

  /** Where to send the browser once the owner has agreed, to those of the scopes that they left ticked. */
  async approve(
    { state, ...request }: AuthorizationRequest,
    ticked: string[],
    appName?: string,
  ): Promise<string> {
    const scopes = request.scopes.filter((scope) => ticked.includes(scope));
    const code = await this.options.codes.issue({ ...request, scopes, appName });
    return this.#redirect(request.redirectUri, { code, state });
  }

  deny({ redirectUri, state }: AuthorizationRequest): string {
    return this.#redirect(redirectUri, { error: 'access_denied', state });
  }

  /** Redeems a code at the authorization endpoint, where it only tells who the owner is. */
  async redeemForIdentity(form: URLSearchParams): Promise<object> {
    return this.#identity((await this.#redeem(form)).scopes);
  }

  async redeemForToken(form: URLSearchParams): Promise<object> {
    const { scopes, clientId, appName } = await this.#redeem(form);
    if (scopes.length === 0) {
      throw new OAuthError('invalid_grant', 'No scope was granted, so this code gives no token.');
    }
    const token = await this.options.tokens.create({
      scopes,
      clientId,
      name: appName || new URL(clientId).host,
    });
    return {
      access_token: token,
      token_type: 'Bearer',
      scope: scopes.join(' '),
      ...(await this.#identity(scopes)),
    };
  }

  async introspect(bearer: string | undefined, form: URLSearchParams): Promise<object> {
    const { tokens, introspectionToken } = this.options;
    if (!introspectionToken || !isSameSecret(bearer ?? '', introspectionToken)) await this.#authorise(bearer);
    const token = await tokens.find(required(form, 'token'));
    return token ? this.#claims(token) : { active: false };
  }

  /** Checks a token the older way, by GET on the token endpoint. */
  async verify(bearer: string | undefined): Promise<object> {
    return this.#claims(await this.#authorise(bearer));
  }

  /** Revokes a token. It says nothing of whether the token was good, as RFC 7009 asks. */
  async revoke(form: URLSearchParams): Promise<object> {
    const { tokens } = this.options;
    const token = await tokens.find(required(form, 'token'));
    if (token) await tokens.revoke(token.id);
    return {};
  }

  async userinfo(bearer: string | undefined): Promise<object> {
    if ((await this.#authorise(bearer)).scopes.includes('profile')) return this.#profile();
    throw new StarPunkError('insufficient_scope', 'This needs a token with the scope profile.');
  }

  async #redeem(form: URLSearchParams): Promise<Approval> {
    // Older apps send no grant_type.
    const { grant_type: type = 'authorization_code', code_verifier: verifier } = Object.fromEntries(form);
    if (type !== 'authorization_code') {
      throw new OAuthError('unsupported_grant_type', `The grant_type ${quote(type)} is not supported.`);
    }
    const clientId = URL.parse(required(form, 'client_id'))?.href;
    const redirectUri = URL.parse(required(form, 'redirect_uri'))?.href;
    const approval = await this.options.codes.redeem(required(form, 'code'));
    if (!approval) throw new OAuthError('invalid_grant', 'The code is unknown, used or expired.');
    if (clientId !== approval.clientId || redirectUri !== approval.redirectUri) {
      throw new OAuthError('invalid_grant', 'The code was issued for another client_id or redirect_uri.');
    }
    if ((verifier ? challengeOf(verifier) : undefined) !== approval.challenge) {
      throw new OAuthError('invalid_grant', 'The code_verifier does not match the code_challenge.');
    }
    return approval;
  }

  async #authorise(bearer: string | undefined): Promise<Token> {
    const token = bearer && (await this.options.tokens.find(bearer));
    if (!token) throw new OAuthError('invalid_token', 'This needs a good token in the Authorization header.');
    return token;
  }

  #claims({ id, clientId, scopes, createdAt }: Token): object {
    const { me, urls } = this.options;
    const client_id = clientId ?? urls.to('/', { token: id });
    return { active: true, me, client_id, scope: scopes.join(' '), iat: Math.floor(createdAt / 1000) };
  }

  async #identity(scopes: string[]): Promise<object> {
    return { me: this.options.me, profile: scopes.includes('profile') ? await this.#profile() : undefined };
  }

  async #profile(): Promise<object> {
    const { name, photo } = await this.options.profile.get();
    return { name, photo, url: this.options.me };
  }

  #redirect(redirectUri: string, parameters: Record<string, string | undefined>): string {
    const pairs = Object.entries({ ...parameters, iss: this.options.urls.home });
    // Appended as text, which leaves the app's own query exactly as it was.
    const query = pairs.flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
    );
    return `${redirectUri}${redirectUri.includes('?') ? '&' : '?'}${query.join('&')}`;
  }
}

function required(form: URLSearchParams, name: string): string {
  const value = form.get(name);
  if (!value) throw new OAuthError('invalid_request', `The request has no ${name}.`);
  return value;
}
