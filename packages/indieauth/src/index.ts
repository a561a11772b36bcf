// IndieAuth: signing in at a provider, checking its tokens, and being one.
export { fieldsOf, ProviderError, type ProviderFields } from './ask-provider.js';
export { EndpointDiscovery } from './endpoint-discovery.js';
export { isSameIdentity } from './identity.js';
export { parseAuthorizationRequest, type AuthorizationRequest } from './provider/authorization-request.js';
export { AuthorizationServer, type Approval } from './provider/authorization-server.js';
export { describeClient, type ClientInfo } from './provider/client-info.js';
export { OAuthError } from './provider/oauth-error.js';
export { readProfile } from './read-profile.js';
export { RemoteTokenVerifier } from './remote-token-verifier.js';
export { SIGN_IN_LIFETIME_MS, SignInFlow } from './sign-in-flow.js';
