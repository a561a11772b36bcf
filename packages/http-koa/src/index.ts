export { openSite, type Site, type SiteOptions } from './site.js';
export type { Views } from './views/replaceable.js';
