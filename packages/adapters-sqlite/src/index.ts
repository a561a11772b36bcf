// A storage in SQLite, and work on its files.
export { copyDatabase, copyUnopenedDatabase, countNotesIn, damageOf, readTables } from './database-files.js';
export type { Driver } from './driver.js';
export { salvageDatabase } from './salvage.js';
export { loadSqlite, openSqliteStorage } from './sqlite-storage.js';
