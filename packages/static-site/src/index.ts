// The public site as static files: built into a folder, or kept in step on a static host.
export { buildInto } from './build.js';
export { StaticPublisher } from './publisher.js';
export type { StaticSiteSource } from './static-site.js';
