export { openSqliteStorage, type SqliteOptions } from './sqlite-storage.js';
