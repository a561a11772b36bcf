import { readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { create as tar } from 'tar';
import { expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { folderWith } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { importInto, linesOf, undoIn } from './support/importing.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';
import { ownerOf, visitorOf } from './support/visitor.js';

const POST = '---\ndate: 2020-01-01\n---\n![](blüte.png)';

function zipOf(files, options) {
  const zip = new ZipFile();
  for (const [name, data] of Object.entries(files)) zip.addBuffer(Buffer.from(data), name, options?.[name]);
  zip.end();
  return buffer(zip.outputStream);
}

const fileWith = async (data, name = 'blog.zip') => join(await folderWith({ [name]: data }), name);
const renamed = (zip, from, to) => Buffer.from(zip.toString('latin1').replaceAll(from, to), 'latin1');
const leftovers = (site) => readdir(join(site.dataPath, 'work/imports'));

test('reads a zip and a tar.gz by their bytes, follows no link in them, and leaves nothing behind', async () => {
  const picture = await quarters().png().toBuffer();
  const folder = await folderWith({ 'blog/a.md': POST, 'blog/blüte.png': picture, 'secret.md': POST });
  const secret = join(folder, 'secret.md');
  await symlink(secret, join(folder, 'blog/link.md'));
  await tar({ cwd: folder, file: join(folder, 'packed'), gzip: true }, ['blog']);
  const zip = await zipOf(
    { 'blog/a.md': POST, 'blog/blüte.png': picture, 'blog/link.md': secret, '__MACOSX/blog/._a.md': '\0' },
    { 'blog/link.md': { mode: 0o120777 } },
  );
  for (const path of [join(folder, 'packed'), await fileWith(zip, 'no-extension')]) {
    const site = await openTestSite();
    expect(await importInto(site, path)).toMatchObject({ added: 1, failed: 0 });
    expect((await storedNotes(site)).a.content).toContain(`${site.url}media/`);
    expect(await leftovers(site)).toEqual([]);
  }
});

test.each([
  [
    'leads out of its folder',
    async () => renamed(await zipOf({ 'xx/a.md': POST }), 'xx/', '../'),
    /invalid relative path/,
  ],
  [
    'is cut short',
    async () => (await zipOf({ 'a.md': POST })).subarray(0, 60),
    /The zip archive cannot be unpacked/,
  ],
  ['unpacks to far too much', () => zipOf({ 'a.md': Buffer.alloc(257 * 2 ** 20) }), /limit of 256 MiB/],
])('refuses a zip that %s', async (_, make, message) => {
  const site = await openTestSite();
  await expect(importInto(site, await fileWith(await make()))).rejects.toThrow(message);
  expect([await storedNotes(site), await leftovers(site)]).toEqual([{}, []]);
});

test('refuses a tar that leads out of its folder', async () => {
  const folder = await folderWith({ 'inner/x': '', 'a.md': POST });
  await tar({ cwd: join(folder, 'inner'), file: join(folder, 'blog.tar'), preservePaths: true }, ['../a.md']);
  await expect(importInto(await openTestSite(), join(folder, 'blog.tar'))).rejects.toThrow(/contains '\.\.'/);
});

test('an exported zip gives back replies, likes, pages and settings, and an undo takes them away again', async () => {
  const site = await openTestSite();
  const { notes, responses } = site.services;
  const about = await notes.create({ title: 'About', content: 'Me', page: true });
  const { id } = await notes.create({ content: 'Hello', pinned: true });
  const avatarBytes = await quarters().webp().toBuffer();
  const response = (type, status) => {
    const post = {
      type,
      url: `https://example.org/${type}/${status}`,
      text: `A ${status} ${type}`,
      author: { name: 'A reader' },
    };
    return { source: post.url, host: 'example.org', post, status, receivedAt: 1, avatarBytes };
  };
  await responses.adopt(id, [
    response('reply', 'approved'),
    response('like', 'approved'),
    response('reply', 'waiting'),
  ]);
  const owner = await ownerOf(site);
  await owner.submit('admin/site', {
    name: 'Mill',
    language: 'de',
    links: 'ann@example.org',
    css: 'p { margin: 0 }',
  });
  await owner.submit('admin/site', { place: `page:${about.id}`, label: '', url: '' });
  await owner.submit('admin/settings/profile', { name: 'Ann' });
  const zip = join(await folderWith({}), 'site.zip');
  await command(site, ['export', zip]);

  const copy = await openTestSite();
  await importInto(copy, zip);
  const withoutAddress = async (of, path) => (await of.text(path)).replaceAll(of.url, '/');
  for (const path of ['', 'about', 'note/hello'])
    expect(await withoutAddress(copy, path)).toBe(await withoutAddress(site, path));
  expect(await copy.text('note/hello')).toContain('A approved reply');
  expect(await copy.services.responses.countWaiting()).toBe(1);

  await undoIn(copy);
  expect([await storedNotes(copy), await copy.services.responses.everything()]).toEqual([{}, []]);
  expect(await copy.text('')).toMatch(/<title>My site.*Site owner/);
});

test('a response in an export cannot bring a script along', async () => {
  const site = await openTestSite();
  const { id } = await site.services.notes.create({ content: 'Hello' });
  const post = { type: 'reply', url: 'https://example.org/reply', author: { name: 'A reader' } };
  await site.services.responses.adopt(id, [{ source: post.url, host: 'example.org', post, receivedAt: 1 }]);
  const folder = join(await folderWith({}), 'out');
  await command(site, ['export', folder]);
  const index = join(folder, 'starpunk.json');
  await writeFile(index, (await readFile(index, 'utf8')).replaceAll(post.url, 'javascript:go()'));

  const copy = await openTestSite();
  expect(linesOf(await importInto(copy, folder), /Skipped/)).toContain('a response: It is damaged.');
  expect(await copy.text('note/hello')).not.toContain('javascript:');
});

test('the admin reports on an upload first, imports it when asked, and can undo that', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  const form = formOf(['file', await zipOf({ 'a.md': POST, 'b.md': `${POST} <b>` })]);
  const outcome = async () => {
    await expect.poll(() => owner.text('admin/data/import')).not.toContain('data-progress');
    return owner.text('admin/data/import');
  };
  await visitorOf(site).submit('admin/data/import', form);
  expect((await owner.send('admin/data/import')).status).toBe(303);

  await owner.submit('admin/data/import', form);
  expect(await outcome()).toMatch(/2 to add.*Missing pictures and files: 2.*a\.md: blüte\.png.*Import now/);
  await owner.submit('admin/data/import/undo');
  expect(await storedNotes(site)).toEqual({});

  await Promise.all([1, 2].map(() => owner.submit('admin/data/import/import')));
  expect(await outcome()).toMatch(/2 added, 0 already here.*Undo this import/);
  expect([await site.status('note/a'), await leftovers(site)]).toEqual([200, []]);
  await owner.submit('admin/data/import/undo');
  expect(await outcome()).toContain('2 removed');
  expect(await site.status('note/a')).toBe(404);

  await owner.submit('admin/data/import', formOf(['file', Buffer.from('PK\x03\x04 cut short')]));
  expect(await outcome()).toContain('The zip archive cannot be unpacked');
});
