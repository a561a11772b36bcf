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
  [
    // How many listed notes have each label. A note is only ever inserted and deleted, so two triggers keep it true.
    'create table label_counts (label text collate "C" primary key, count integer not null)',
    `insert into label_counts
      select label, count(*) from note_labels join notes on id = note_id where listed = 1 group by label`,
    `create function count_label() returns trigger language plpgsql as $$ begin
      insert into starpunk.label_counts select new.label, 1 from starpunk.notes where id = new.note_id and listed = 1
        on conflict (label) do update set count = label_counts.count + 1;
      return new;
    end $$`,
    'create trigger count_label after insert on note_labels for each row execute function count_label()',
    `create function uncount_labels() returns trigger language plpgsql as $$ begin
      update starpunk.label_counts set count = count - 1
        where label in (select label from starpunk.note_labels where note_id = old.id);
      return old;
    end $$`,
    `create trigger uncount_labels before delete on notes for each row when (old.listed = 1)
      execute function uncount_labels()`,
  ],
];

export const TABLES = [
  'format',
  'notes',
  'note_keys',
  'note_labels',
  'note_search',
  'label_counts',
  'counters',
  'records',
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
  // Even with "if not exists" it takes a right that the user lacks where an administrator has made the schema.
  const schemas = await transaction('pg_namespace').where({ nspname: 'starpunk' });
  const isNeeded = (statement: string): boolean =>
    schemas.length === 0 || !statement.startsWith('create schema');
  for (const statement of MIGRATIONS.slice(version).flat().filter(isNeeded)) await transaction.raw(statement);
  await transaction('format').update({ version: MIGRATIONS.length });
}
