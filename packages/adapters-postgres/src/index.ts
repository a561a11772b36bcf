// A storage in PostgreSQL.
export { dumpPostgres, isPostgresEmpty, loadPostgres, openPostgresStorage } from './postgres-storage.js';
