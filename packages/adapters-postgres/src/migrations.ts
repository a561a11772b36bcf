import type { Knex } from 'knex';

/** The statements that lead to each version. The table `format` says how many of these have run. */
const MIGRATIONS: string[][] = [
  [
    'create schema if not exists starpunk',
    'create table format (version integer not null)',
    'insert into format values (0)',
    `create table notes (
      id bigint primary key, version bigint not null, time bigint not null, listed integer not null,
      deleted integer not null, status text not null, client_id text, document text not null
    )`,
    'create index notes_by_time on notes (time, id)',
    'create index notes_listed on notes (listed, time, id)',
    'create table note_keys (key text collate "C" primary key, note_id bigint not null references notes on delete cascade)',
    'create index note_keys_by_note on note_keys (note_id)',
    `create table note_labels (
      label text collate "C" not null, time bigint not null, note_id bigint not null references notes on delete cascade,
      name text not null, primary key (label, time, note_id)
    )`,
    'create index note_labels_by_note on note_labels (note_id)',
    `create table note_search (
      note_id bigint primary key references notes on delete cascade, vector tsvector not null, terms text not null
    )`,
    'create index note_search_by_term on note_search using gin (vector)',
    'create table counters (last_id bigint not null, revision bigint not null)',
    'insert into counters values (0, 0)',
    `create table records (
      collection text collate "C" not null, key text collate "C" not null, value text not null, primary key (collection, key)
    )`,
  ],
];

/** Brings the schema up to date. It runs under the write lock, so nodes that start together migrate once. */
export async function migrate(transaction: Knex): Promise<void> {
  const hasFormat = await transaction.schema.withSchema('starpunk').hasTable('format');
  const [version = 0] = hasFormat ? await transaction('format').pluck<number[]>('version') : [];
  if (version > MIGRATIONS.length) {
    throw new Error(
      `it has format ${version}, from a newer StarPunk; this one reads up to ${MIGRATIONS.length}`,
    );
  }
  for (const statement of MIGRATIONS.slice(version).flat()) await transaction.raw(statement);
  await transaction('format').update({ version: MIGRATIONS.length });
}
