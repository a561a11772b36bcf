// What the SQLite and PostgreSQL storages share.
export { dumpRows, headerOf, loadRows } from './dump.js';
export type { FullTextSearch, SqlDatabase } from './sql-database.js';
export { sqlStorage } from './sql-storage.js';
export { bumpRevision, insertNotes } from './write-notes.js';
