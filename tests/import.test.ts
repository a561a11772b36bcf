import { join } from 'node:path';
import { connect } from '#adapters-sqlite/sqlite-database';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';

/** Imports after a dry run, which must store nothing, and then again, which must add nothing. */
async function imported(path) {
  const site = await openTestSite();
  await command(site, ['import', path, '--dry-run']);
  expect([await storedNotes(site), await site.services.media.list()]).toEqual([{}, []]);
  const result = await command(site, ['import', path]);
  const notes = await storedNotes(site);
  expect((await command(site, ['import', path])).stdout).toMatch(/^0 added/);
  const redirectOf = async (old) => (await site.get(old)).headers.get('Location')?.replace(site.url, '');
  return { site, result, notes, redirectOf };
}

const fileWith = async (data) => join(await folderWith({ file: data }), 'file');

test('imports a WordPress export, also one that is cut short', async () => {
  const item = (
    id,
    status,
    more = '',
    type = 'post',
  ) => `<item><title>Tom &amp;#8217;s ${id}</title><link>https://old.example/2020/01/p${id}/</link>
    <content:encoded><![CDATA[One\x0b\n\nTwo]]></content:encoded><wp:post_id>${id}</wp:post_id><wp:post_name>p${id}</wp:post_name>
    <wp:post_date>2020-01-02 10:00:00</wp:post_date><wp:post_date_gmt>2020-01-02 15:00:00</wp:post_date_gmt>
    <wp:status>${status}</wp:status><wp:post_type>${type}</wp:post_type>${more}</item>`;
  const items = [
    item(1, 'publish', '<category domain="post_tag" nicename="cats">Cats</category>'),
    item(2, 'draft'),
    item(3, 'private'),
    item(4, 'publish', '<wp:post_password>x</wp:post_password>'),
    item(5, 'trash'),
    item(6, 'inherit', '', 'attachment'),
  ];
  const { result, notes, redirectOf } = await imported(
    await fileWith(`\n<?xml version="1.0"?><rss><channel>${items.join('')}<item><title>Cut`),
  );
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('cut short') });
  expect(notes).toEqual({
    p1: expect.objectContaining({
      content: '<p>One</p>\n\n<p>Two</p>',
      published: '2020-01-02T10:00:00-05:00',
      properties: { name: ['Tom ’s 1'], category: ['Cats'] },
    }),
    p2: expect.objectContaining({ status: 'draft' }),
    p3: expect.objectContaining({ visibility: 'private' }),
    p4: expect.objectContaining({ visibility: 'private' }),
    p5: expect.objectContaining({ deleted: expect.any(String) }),
  });
  expect(await Promise.all(['2020/01/p1/', '?p=1', '2020/01/p3/'].map(redirectOf))).toEqual([
    'note/p1',
    'note/p1',
    undefined,
  ]);
});

test.each(['xml', 'atom', 'json'])('imports feed.%s, saved as UTF-16', async (format) => {
  const source = await openTestSite();
  await source.create(
    'name=Café <b>&content=Some *words*&category=A tag&mp-slug=kept&published=2020-01-02T10:00:00Z',
  );
  const { notes } = await imported(
    await fileWith(Buffer.from(`\ufeff${await source.text(`feed.${format}`)}`, 'utf16le')),
  );
  expect(notes).toMatchObject({
    kept: {
      content: '<p>Some <em>words</em></p>',
      format: 'html',
      published: '2020-01-02T10:00:00Z',
      properties: { name: ['Café <b>'], category: ['A tag'] },
    },
  });
});

test('imports a JSON list of notes', async () => {
  const list = [
    { slug: 'a', content: 'A', created_at: '2020-01-02T10:00:00Z', published: true },
    { slug: 'b', content: 'B', created_at: '2020-01-03', published: false },
    { slug: 'c' },
  ];
  const { result, notes } = await imported(await fileWith(JSON.stringify({ version: '1.0', notes: list })));
  expect(notes).toMatchObject({
    a: { status: 'published', published: '2020-01-02T10:00:00Z' },
    b: { status: 'draft', content: 'B' },
  });
  expect(result.stderr).toContain('notes[2] c: It has no "content"');
});

test('imports the data folder of the Python StarPunk, but not one of its own', async () => {
  const folder = await folderWith({
    'notes/2024/11/a.md': 'A',
    'notes/2024/11/2024.md': 'B',
    'notes/2024/11/c.md': 'C',
  });
  const database = connect(join(folder, 'starpunk.db'));
  for (const statement of [
    'create table notes (id integer primary key, slug, file_path, published, created_at, updated_at, deleted_at)',
    "insert into notes values (1, 'a', 'notes/2024/11/a.md', 0, '2024-11-02 10:00:00.123456', null, null), (2, '2024', '2024/11/2024.md', 1, '2024-11-03', null, null), (3, 'c', 'notes/2024/11/c.md', 1, '2024-11-04', null, '2024-12-01')",
    "create table tags as select 1 as id, 'open-source' as name, 'Open Source' as display_name",
    'create table note_tags as select 1 as note_id, 1 as tag_id',
  ]) {
    await database.raw(statement);
  }
  await database.destroy();
  const { site, notes, redirectOf } = await imported(folder);
  expect(notes).toMatchObject({
    a: { status: 'draft', published: '2024-11-02T10:00:00.123Z', properties: { category: ['Open Source'] } },
    c: { deleted: '2024-12-01T00:00:00Z' },
  });
  expect(await redirectOf('note/2024')).toMatch(/^note\/2024-\w{4}$/);
  expect(await command(await openTestSite(), ['import', site.dataPath])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('starpunk export'),
  });
});
