// A storage in PostgreSQL.
export { openPostgresStorage } from './postgres-storage.js';
