// Only knex uses it, so its types are not needed.
declare module 'better-sqlite3';
