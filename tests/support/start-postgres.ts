import { lacksPostgres, startPostgres } from '../../bench/postgres.js';

export default async function setup(project) {
  // Each project inherits this file, and what the root provides.
  if (!project.isRootProject()) return;
  if (lacksPostgres) return console.warn('PostgreSQL is not installed, so its tests are skipped.');
  const server = await startPostgres();
  project.provide('postgres', server.url);
  return server.remove;
}
