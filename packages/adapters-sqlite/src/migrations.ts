import type { SqlDatabase } from '#adapters-sql';
import type { Knex } from 'knex';

/** The statements that lead to each version. `PRAGMA user_version` says how many of these have run. */
const MIGRATIONS: string[][] = [
  [
    `create table notes (
      id integer primary key, version integer not null, time integer not null, listed integer not null,
      deleted integer not null, status text not null, client_id text, document text not null
    )`,
    'create index notes_by_time on notes (time)',
    'create index notes_listed on notes (listed, time)',
    `create table note_keys (
      key text primary key, note_id integer not null references notes on delete cascade
    ) without rowid`,
    'create index note_keys_by_note on note_keys (note_id)',
    `create table note_labels (
      label text not null, time integer not null, note_id integer not null references notes on delete cascade,
      name text not null, primary key (label, time, note_id)
    ) without rowid`,
    'create index note_labels_by_note on note_labels (note_id)',
    // The terms arrive ready, and the ascii tokenizer splits them at spaces only.
    `create virtual table note_search using fts5 (title, text, content = '', contentless_delete = 1, tokenize = 'ascii')`,
    'create trigger notes_leave_search after delete on notes begin delete from note_search where rowid = old.id; end',
    'create table counters (last_id integer not null, revision integer not null)',
    'insert into counters values (0, 0)',
    `create table records (
      collection text not null, key text not null, value text not null, primary key (collection, key)
    ) without rowid`,
  ],
  [
    // How many listed notes have each label. A note is only ever inserted and deleted, so two triggers keep it true.
    'create table label_counts (label text primary key, count integer not null) without rowid',
    `insert into label_counts
      select label, count(*) from note_labels join notes on id = note_id where listed = 1 group by label`,
    `create trigger count_label after insert on note_labels begin
      insert into label_counts select new.label, 1 from notes where id = new.note_id and listed = 1
        on conflict (label) do update set count = count + 1;
    end`,
    `create trigger uncount_labels before delete on notes when old.listed = 1 begin
      update label_counts set count = count - 1 where label in (select label from note_labels where note_id = old.id);
    end`,
  ],
];

export async function migrate(database: SqlDatabase): Promise<void> {
  if ((await versionOf(database.reader)) === MIGRATIONS.length) return;
  await database.write(async (transaction) => {
    // Asked again under the write lock: another process may have been quicker.
    for (const statement of MIGRATIONS.slice(await versionOf(transaction)).flat()) {
      await transaction.raw(statement);
    }
    await transaction.raw(`pragma user_version = ${MIGRATIONS.length}`);
  });
}

async function versionOf(knex: Knex): Promise<number> {
  const [row] = await knex.raw<{ user_version: number }[]>('pragma user_version');
  const version = row?.user_version ?? 0;
  if (version <= MIGRATIONS.length) return version;
  throw new Error(
    `it has format ${version}, from a newer StarPunk; this one reads up to ${MIGRATIONS.length}`,
  );
}
