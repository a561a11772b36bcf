export { EndpointDiscovery, type DiscoveryOptions, type Endpoints } from './endpoint-discovery.js';
export { isSameIdentity } from './identity.js';
export { RemoteTokenVerifier, type RemoteVerifierOptions } from './remote-token-verifier.js';
// Both classes need an HttpClient, and a careless one would let tokens travel in the clear.
export { OutboundClient } from '#outbound/outbound-client';
