import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { FolderTarget } from '#backup/folder-target';
import { DAY } from '#core/clock';
import { sha256 } from '#core/crypto';
import { expect, test } from 'vitest';
import { serve, starpunk } from './support/command.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { formOf, video } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';
import { openVault, VAULT_TOKEN } from './support/vault.js';

test.each(['folder', 'vault'])('a backup to a %s during writes restores to a clean site', async (kind) => {
  const [site, path, elsewhere] = [await openTestSite(), await temporaryFolder(), await temporaryFolder()];
  const target = kind === 'vault' ? await openVault(path) : path;
  const early = await site.create('content=Early');
  let isWriting = true;
  const writing = (async () => {
    for (let i = 0; isWriting && i < 2000; i++) {
      const url = await site.create(i % 5 ? `content=Note ${i}` : formOf(['video', video(100 + i)]));
      await site.update(early, { replace: { content: [`Early ${i}`] } });
      if (i % 3 === 0) await site.post({ action: 'delete', url });
    }
  })();
  await expect.poll(() => site.status('note/note-4')).toBe(200);
  expect(
    (await command(site, ['backup', target], { VAULT_TOKEN }).finally(() => (isWriting = false))).code,
  ).toBe(0);
  await writing;

  expect((await starpunk(elsewhere, ['restore', target], { VAULT_TOKEN })).code).toBe(0);
  expect(await starpunk(elsewhere, ['check'])).toMatchObject({ code: 0, stdout: 'No faults.\n' });
  expect((await stat(join(elsewhere, 'data/starpunk.db'))).mode & 0o777).toBe(0o600);
  const restored = await openTestSite({ DATA_PATH: join(elsewhere, 'data') });
  expect((await restored.answer('q=source', site.token)).items.length).toBeGreaterThan(1);
});

test('copies only what changed, restores an older snapshot when forced, and prunes', async () => {
  const [site, target] = [await openTestSite(), await temporaryFolder()];
  for (const content of ['A', 'B', 'C']) await site.create({ content: [content] });
  const first = (await command(site, ['backup', target])).stdout.trim();
  await site.create('content=D');
  expect((await command(site, ['backup', target])).stderr).toBe('9 files, 3 of them copied.\n');
  expect((await command(site, ['backup', target, '--list'])).stdout).toMatch(
    /7 files.*\tcomplete\n.*9 files/,
  );
  await site.close();

  expect(await command(site, ['restore', target])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not empty'),
  });
  expect((await command(site, ['restore', target, '--force', '--snapshot', first])).code).toBe(0);
  expect(Object.keys(await storedNotes(await openTestSite({ DATA_PATH: site.dataPath })))).toEqual([
    'c',
    'b',
    'a',
  ]);
  expect(await filesIn(site.dataPath)).toContainEqual(expect.stringMatching(/^\.replaced-.*d\.md$/));
  expect((await command(site, ['backup', target, '--prune', '1'])).stdout).toBe(`removed ${first}\n`);
  expect(await filesIn(join(target, 'files'))).toHaveLength(9);
});

test('restores nothing under a running server', async () => {
  const [home, target] = [await temporaryFolder(), await temporaryFolder()];
  await (await serve(home)).create('content=Words');
  await starpunk(home, ['backup', target]);
  expect((await starpunk(home, ['restore', target, '--force'])).stderr).toContain('A server is using');
});

test('backs up to a folder with a one-letter name', async () => {
  const site = await openTestSite();
  await site.create('content=Words');
  expect((await command(site, ['backup', 'b'])).code).toBe(0);
  expect((await command(site, ['backup', 'b', '--verify'])).stdout).toBe('No faults.\n');
});

test('goes on with a backup that a full vault cut short', async () => {
  const [site, path] = [await openTestSite(), await temporaryFolder()];
  for (const size of [300_000, 300_001]) await site.create(formOf(['video', video(size)]));
  const small = await openVault(path, 400_000);
  expect((await command(site, ['backup', small], { VAULT_TOKEN })).stderr).toContain('The vault is full');
  expect((await command(site, ['backup', small, '--list'], { VAULT_TOKEN })).stdout).toContain('incomplete');
  expect((await command(site, ['backup', await openVault(path)], { VAULT_TOKEN })).stderr).toBe(
    '7 files, 5 of them copied.\n',
  );
});

test('the vault wants its token, true hashes and safe paths, and says what has arrived', async () => {
  const url = await openVault(await temporaryFolder());
  const send = (method, path, body, headers) =>
    fetch(url + path, { method, body, headers: { Authorization: `Bearer ${VAULT_TOKEN}`, ...headers } });
  const [hash, time] = [sha256('bytes'), '2024-01-01T00:00:00Z'];
  const manifest = (path) =>
    JSON.stringify({ name: 'one', time, files: [{ path, sha256: hash, size: 5, time, mode: 384 }] });
  const arrived = async () => (await (await send('GET', 'manifests/one')).json()).files[0].arrived;
  expect((await fetch(`${url}manifests`)).status).toBe(401);
  expect((await send('POST', 'manifests', manifest('../a'))).status).toBe(400);
  expect((await send('POST', 'manifests', manifest('a'))).status).toBe(201);
  expect([(await send('PUT', `files/${hash}`, 'other')).status, await arrived()]).toEqual([400, false]);
  expect([(await send('PUT', `files/${hash}`, 'bytes')).status, await arrived()]).toEqual([201, true]);
  expect(await (await send('GET', `files/${hash}`, undefined, { Range: 'bytes=1-2' })).text()).toBe('yt');
  expect((await send('GET', `files/${hash}`, undefined, { 'If-None-Match': `"${hash}"` })).status).toBe(304);
});

test('the server backs up once a day', async () => {
  const [DATA_PATH, BACKUP_TARGET] = [await temporaryFolder(), await temporaryFolder()];
  for (const days of [0, 2]) {
    const site = await openTestSite(
      { DATA_PATH, BACKUP_TARGET, BACKUP_KEEP: '1' },
      { clock: () => Date.now() + days * DAY },
    );
    await expect.poll(() => site.logs.find(({ msg }) => msg === 'Backed up')?.pruned).toHaveLength(days / 2);
    await site.close();
  }
  const [manifest] = await filesIn(join(BACKUP_TARGET, 'manifests'));
  expect(
    Date.parse(JSON.parse(await readFile(join(BACKUP_TARGET, 'manifests', manifest))).time),
  ).toBeGreaterThan(Date.now() + DAY);
});

test('copies a truncated file again, leaves out its own target, and refuses an empty folder', async () => {
  const site = await openTestSite();
  await site.create('content=Words');
  await site.close();
  await command(site, ['backup', 'backups/daily']);
  const target = new FolderTarget(join(site.dataPath, 'backups/daily'));
  await writeFile((await target.blobs.get(sha256('Words'))).absolutePath, 'W');
  expect((await command(site, ['backup', 'backups/daily'])).stderr).toMatch(/^3 files/);
  expect(await readFile((await target.blobs.get(sha256('Words'))).absolutePath, 'utf8')).toBe('Words');
  const empty = await command(site, ['backup', 'backups/daily'], { DATA_PATH: await temporaryFolder() });
  expect(empty.stderr).toMatch(/There is no site/);
});
