// The entry point `starpunk/indieauth`. Whatever is exported here has to keep working for good.
export type { Grant } from '#core/access';
export { StarPunkError } from '#core/errors';
export type { Endpoints } from './endpoints.js';
export { discoverEndpoints } from './provider-connection.js';
export { SignInClient, type SignInClientOptions } from './sign-in-client.js';
export { TokenGuard, type TokenGuardOptions } from './token-guard.js';
