// The entry point `starpunk/adapters-postgres`. Whatever is exported here has to keep working for good.
export { openPostgresStorage } from './postgres-storage.js';
