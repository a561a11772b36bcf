// The entry point `starpunk/http-koa`. Whatever is exported here has to keep working for good.
export type { Environment } from '#config';
export type { FetchHandler } from '#http';
export type { ViewProps, Views } from '#views';
export type { Ports } from './composition/compose.js';
export type { HostContext } from './mounts.js';
export { openSite, type Site, type SiteOptions } from './site.js';
