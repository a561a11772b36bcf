// Micropub's endpoints, free of any framework.
export { MicropubEndpoint, type EndpointRequest } from './micropub-endpoint.js';
export { MicropubErrorLog, type Refusal } from './micropub-error-log.js';
export { MicropubMedia } from './micropub-media.js';
