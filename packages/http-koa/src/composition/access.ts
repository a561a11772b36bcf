import { OneTimeSecrets } from '#core/access/one-time-secrets';
import { Password } from '#core/access/password';
import { RateLimit } from '#core/access/rate-limit';
import { SessionService } from '#core/access/session-service';
import { SiteSecret } from '#core/access/site-secret';
import { TokenService } from '#core/access/token-service';
import { MINUTE } from '#core/clock';
import { LIMITS } from '#core/limits';
import { EndpointDiscovery } from '#indieauth/endpoint-discovery';
import { AuthorizationServer, type Approval } from '#indieauth/provider/authorization-server';
import { RemoteTokenVerifier } from '#indieauth/remote-token-verifier';
import { SignInClient } from '#indieauth/sign-in-client';
import { BrowserSessions } from '../auth/browser-sessions.js';
import { Cookies } from '../auth/cookies.js';
import { LoginLinks } from '../auth/login-links.js';
import { Passkeys } from '../auth/passkeys.js';
import { BearerAuth } from '../http/bearer-auth.js';
import type { AccessServices, Factories, Services } from '../services.js';

export const accessFactories: Factories<AccessServices> = {
  secret: ({ storage, settings }) => new SiteSecret(storage.records('site'), settings.sessionSecret),
  sessions: ({ storage, secret, clock, settings }) =>
    new SessionService(storage.records('sessions'), secret, clock, settings.sessionLifetimeMs),
  tokens: (services) =>
    new TokenService(services.storage.records('tokens'), services.clock, outsideVerifier(services)),
  password: ({ storage }) => new Password(storage.records('site')),
  passkeys: ({ storage, secret, urls, clock }) =>
    new Passkeys(storage.records('passkeys'), secret, urls, clock),
  loginLinks: (services) => new LoginLinks(services),
  discovery: ({ http, workers, clock, settings }) =>
    new EndpointDiscovery({ me: settings.me, http, workers, clock, timeoutMs: settings.httpTimeoutMs }),
  signInClient: ({ storage, discovery, http, clock, urls, settings }) =>
    new SignInClient({
      me: settings.me,
      clientId: urls.home,
      redirectUri: urls.to('/auth/callback'),
      discovery,
      states: new OneTimeSecrets(storage.records('sign-ins'), clock, 5 * MINUTE),
      http,
      timeoutMs: settings.httpTimeoutMs,
      allowPlainHttp: settings.isLocalTrial,
    }),
  authorizationServer: ({ storage, tokens, profile, clock, urls, settings: { me, introspectionToken } }) => {
    const codes = new OneTimeSecrets<Approval>(storage.records('codes'), clock, 5 * MINUTE);
    return new AuthorizationServer({ me, urls, codes, tokens, profile, introspectionToken });
  },
  failures: ({ clock }) => new RateLimit(LIMITS.failuresPerMinute, 'failed sign-ins or bad tokens', clock),
  attempts: ({ clock }) => new RateLimit(LIMITS.failuresPerMinute, 'attempts to sign in', clock),
  cookies: ({ urls }) => new Cookies(urls),
  browser: (services) => new BrowserSessions(services),
  bearer: ({ tokens, failures }) => new BearerAuth(tokens, failures),
};

function outsideVerifier({ settings, discovery, http, clock }: Services): RemoteTokenVerifier | undefined {
  if (settings.provider === 'builtin') return undefined;
  const {
    me,
    introspectionToken,
    tokenCacheTtlMs: cacheTtlMs,
    httpTimeoutMs: timeoutMs,
    maxRetries,
  } = settings;
  return new RemoteTokenVerifier({
    me,
    discovery,
    http,
    clock,
    introspectionToken,
    cacheTtlMs,
    timeoutMs,
    maxRetries,
  });
}
