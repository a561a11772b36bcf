// The entry point `starpunk/adapters-sqlite`. Whatever is exported here has to keep working for good.
export type { Driver } from './driver.js';
export { openSqliteStorage, type SqliteOptions } from './sqlite-storage.js';
