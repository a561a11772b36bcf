import { SavedSettings } from '#config';
import {
  LOGIN_LINK_MINUTES,
  LoginLinks,
  OneTimeSecrets,
  Password,
  RateLimit,
  SessionService,
  SiteSecret,
  TokenService,
} from '#core/access';
import { MINUTE } from '#core/clock';
import { LIMITS } from '#core/limits';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { BearerAuth } from '#http';
import {
  AuthorizationServer,
  EndpointDiscovery,
  RemoteTokenVerifier,
  SIGN_IN_LIFETIME_MS,
  SignInFlow,
  type Approval,
} from '#indieauth';
import { Passkeys } from '#passkeys';
import { WorkerPool } from '#workers';
import { Cookies } from '../auth/cookies.js';
import { FirstRun } from '../auth/first-run.js';
import { SessionAuth } from '../auth/session-auth.js';
import type { Container } from './container.js';
import {
  AUTH_FAILURE_LIMITER,
  CLOCK,
  HTTP,
  LOG,
  LOGIN_SECRETS,
  SESSION_STORE,
  SETTINGS,
  SIGN_IN_LIMITER,
  STORAGE,
  TOKEN_STORE,
} from './tokens.js';

const CODE_LIFETIME_MS = 5 * MINUTE;

/** Signing in, sessions and tokens. */
export function provideAccess(container: Container): void {
  provideLimiters(container);
  provideSessions(container);
  provideTokens(container);
  provideIndieAuth(container);
}

function provideLimiters(container: Container): void {
  container.provideWith(
    AUTH_FAILURE_LIMITER,
    { clock: CLOCK },
    ({ clock }) => new RateLimit(LIMITS.failuresPerMinute, 'failed sign-ins or bad tokens', clock),
  );
  container.provideWith(
    SIGN_IN_LIMITER,
    { clock: CLOCK },
    ({ clock }) => new RateLimit(LIMITS.failuresPerMinute, 'attempts to sign in', clock),
  );
}

function provideSessions(container: Container): void {
  container.provideWith(
    SiteSecret,
    { storage: STORAGE, settings: SETTINGS },
    ({ storage, settings }) => new SiteSecret(storage.records('site'), settings.sessionSecret),
  );
  container.provideWith(
    SessionService,
    { store: SESSION_STORE, secret: SiteSecret, settings: SETTINGS, clock: CLOCK },
    ({ store, secret, settings, clock }) =>
      new SessionService({
        store,
        secret: () => secret.key(),
        clock,
        lifetimeMs: settings.sessionLifetimeMs,
      }),
  );
  container.provide(Cookies, [SiteUrls]);
  container.provide(SessionAuth, [SessionService, SiteSecret, Cookies, SiteUrls, SETTINGS, LOG]);

  container.provideWith(
    Password,
    { storage: STORAGE },
    ({ storage }) => new Password(storage.records('site')),
  );
  container.provideWith(
    Passkeys,
    { storage: STORAGE, secret: SiteSecret, urls: SiteUrls, clock: CLOCK },
    ({ storage, secret, urls, clock }) => new Passkeys(storage.records('passkeys'), secret, urls, clock),
  );
  container.provideWith(
    LOGIN_SECRETS,
    { storage: STORAGE, clock: CLOCK },
    ({ storage, clock }) =>
      new OneTimeSecrets<true>(storage.records('login-links'), clock, LOGIN_LINK_MINUTES * MINUTE),
  );
  container.provide(FirstRun, [SessionService, Passkeys, Password, SavedSettings]);
  container.provide(LoginLinks, [LOGIN_SECRETS, SiteUrls]);
}

function provideTokens(container: Container): void {
  container.provideWith(
    RemoteTokenVerifier,
    { settings: SETTINGS, discovery: EndpointDiscovery, http: HTTP, clock: CLOCK },
    ({ settings, ...parts }) =>
      new RemoteTokenVerifier({
        ...parts,
        me: settings.me,
        introspectionToken: settings.introspectionToken,
        cacheTtlMs: settings.tokenCacheTtlMs,
        timeoutMs: settings.httpTimeoutMs,
        maxRetries: settings.maxRetries,
      }),
  );
  container.provideWith(
    TokenService,
    { store: TOKEN_STORE, remote: RemoteTokenVerifier, settings: SETTINGS, clock: CLOCK },
    ({ store, remote, settings, clock }) =>
      new TokenService({ store, clock, fallback: settings.provider === 'external' ? remote : undefined }),
  );
  container.provide(BearerAuth, [TokenService, AUTH_FAILURE_LIMITER]);
}

function provideIndieAuth(container: Container): void {
  container.provideWith(
    EndpointDiscovery,
    { settings: SETTINGS, http: HTTP, workers: WorkerPool, clock: CLOCK },
    ({ settings, ...parts }) =>
      new EndpointDiscovery({ ...parts, me: settings.me, timeoutMs: settings.httpTimeoutMs }),
  );
  container.provideWith(
    SignInFlow,
    {
      storage: STORAGE,
      discovery: EndpointDiscovery,
      http: HTTP,
      urls: SiteUrls,
      settings: SETTINGS,
      clock: CLOCK,
    },
    ({ storage, discovery, http, urls, settings, clock }) =>
      new SignInFlow({
        me: settings.me,
        clientId: urls.home,
        redirectUri: urls.to('/auth/callback'),
        discovery,
        states: new OneTimeSecrets(storage.records('sign-ins'), clock, SIGN_IN_LIFETIME_MS),
        http,
        timeoutMs: settings.httpTimeoutMs,
        allowPlainHttp: settings.isLocalTrial,
      }),
  );
  container.provideWith(
    AuthorizationServer,
    {
      storage: STORAGE,
      tokens: TokenService,
      profile: ProfileService,
      urls: SiteUrls,
      settings: SETTINGS,
      clock: CLOCK,
    },
    ({ storage, settings, clock, ...parts }) =>
      new AuthorizationServer({
        ...parts,
        me: settings.me,
        codes: new OneTimeSecrets<Approval>(storage.records('codes'), clock, CODE_LIFETIME_MS),
        introspectionToken: settings.introspectionToken,
      }),
  );
}
