// The site's settings, read and checked once.
export type { Environment } from './setting-reader.js';
export { readSettings, type Link, type Settings } from './settings.js';
export { checkCanBackUp } from './storage-settings.js';
export { VERSION } from './version.js';
