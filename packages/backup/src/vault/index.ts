// The server that takes backups from another machine.
export { createVault } from './vault.js';
