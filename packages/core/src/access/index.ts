// Who may do what: tokens and their scopes, sessions, the password, login links and rate limits.
export { addressBlockOf } from './address-block.js';
export {
  allows,
  bearerOf,
  parseScopes,
  requireScope,
  SCOPES,
  type Grant,
  type TokenVerifier,
} from './grant.js';
export { LOGIN_LINK_MINUTES, LoginLinks } from './login-links.js';
export { OneTimeSecrets, type StoredSecret } from './one-time-secrets.js';
export { Password } from './password.js';
export { RateLimit } from './rate-limit.js';
export {
  SessionService,
  type Session,
  type SessionServiceOptions,
  type SessionStore,
} from './session-service.js';
export { SiteSecret } from './site-secret.js';
export { TokenService, type Token, type TokenServiceOptions, type TokenStore } from './token-service.js';
