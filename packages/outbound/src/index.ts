// The guarded client for all requests to other sites.
export { decodePage } from './decode-page.js';
export { PAGE_LIMITS, toFetchedPage, type FetchedPage } from './fetched-page.js';
export { OutboundClient } from './outbound-client.js';
