import { existsSync, readFileSync } from 'node:fs';
import { cp, mkdir, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { openSite } from 'starpunk/http-koa';
import { expect, onTestFinished, test } from 'vitest';
import { serve, starpunk } from './support/command.js';
import { folderWith, temporaryFolder } from './support/folders.js';
import { node } from './support/node.js';
import { openTestSite } from './support/site.js';

test('runs on files alone, with a live folder and commands beside the server', async () => {
  const folder = await temporaryFolder();
  const site = await serve(folder, { STORAGE: 'files' });
  const url = await site.create('content=From an app&published=2024-05-01');
  const file = join(folder, 'data/notes/2024/05/from-an-app.md');
  await writeFile(file, (await readFile(file, 'utf8')).replace('From an app', 'From an editor'));
  await expect.poll(() => site.text(url)).toContain('From an editor');
  await starpunk(folder, ['import', await folderWith({ '2020-01-01-old.md': 'Imported' })], site.env);
  expect(await site.text('note/old')).toContain('Imported');
  expect((await starpunk(folder, ['check'], site.env)).stdout).toBe('No faults.\n');
  expect((await readdir(join(folder, 'data'))).sort()).toEqual(['history', 'notes', 'records', 'work']);
  if (existsSync('/proc')) expect(readFileSync(`/proc/${site.pid}/maps`, 'utf8')).not.toMatch(/sqlite/);

  await starpunk(folder, ['backup', 'vault'], site.env);
  await starpunk(folder, ['restore', 'vault'], { STORAGE: 'files', DATA_PATH: 'restored' });
  const restored = await openTestSite({ STORAGE: 'files', DATA_PATH: join(folder, 'restored') });
  expect(await restored.text('search?q=editor')).toContain('from-an-app');
  expect(await readFile(join(folder, 'restored/history/1/1.md'), 'utf8')).toContain('From an app');
  await restored.create('content=With the old token', site.token);
});

test('brings no revoked token back when a move is run again, and finds a damaged record', async () => {
  const [folder, moved] = [await temporaryFolder(), { STORAGE: 'files', DATA_PATH: 'new' }];
  const move = () => starpunk(folder, ['move', 'STORAGE=files', 'DATA_PATH=new']);
  const token = (await starpunk(folder, ['token', 'create'])).stdout.trim();
  await move();
  await starpunk(folder, ['token', 'revoke', token]);
  await move();
  expect(await starpunk(folder, ['token', 'list'], moved)).toMatchObject({ code: 0, stdout: '' });
  await writeFile(join(folder, 'new/records/tokens/a.json'), '{');
  expect((await starpunk(folder, ['check'], moved)).stdout).toMatch(/a.json cannot be read/);
});

test('keeps a move away from an embedded site', async () => {
  const DATA_PATH = await temporaryFolder();
  const site = await openSite({ settings: { DATA_PATH, PORT: 9 } });
  onTestFinished(site.close);
  expect((await starpunk(DATA_PATH, ['move', 'DATA_PATH=new'], { DATA_PATH })).stderr).toMatch(
    /Stop the server/,
  );
});

test('refuses to move onto itself or another site, or to open data as another storage', async () => {
  const [site, other] = [await openTestSite(), await openTestSite()];
  await site.create('content=Mine');
  await other.create('content=Theirs');
  const error = async (args, env) =>
    (await starpunk(site.dataPath, args, { DATA_PATH: site.dataPath, ...env })).stderr;
  expect(await error(['move', 'STORAGE=files'])).toMatch(/Give another DATA_PATH/);
  expect(await error(['move', 'DATA_PATH=notes/new'])).toMatch(/Give another DATA_PATH/);
  expect(await error(['move', 'STORAGE=hybrid'])).toMatch(/where the site already is/);
  expect(await error(['move', `DATA_PATH=${other.dataPath}`])).toMatch(
    /not empty: it has another post, theirs/,
  );
  for (const STORAGE of ['files', 'sqlite'])
    expect(await error(['check'], { STORAGE })).toMatch(/is kept as hybrid/);
  expect(await error(['check'], { STORAGE: 'postgres' })).toMatch(/DATABASE_URL must be set/);
});

test('says what to install when an optional package is missing', async () => {
  const settingsByPackage = {
    pg: { STORAGE: 'postgres', DATABASE_URL: 'postgres://127.0.0.1:9/none' },
    aws4fetch: { S3_URL: 'http://127.0.0.1:9/none', S3_ACCESS_KEY_ID: 'a', S3_SECRET_ACCESS_KEY: 'b' },
    'better-sqlite3': { SQLITE_DRIVER: 'better-sqlite3' },
  };
  const cwd = await temporaryFolder();
  for (const path of ['dist', 'package.json']) await cp(path, join(cwd, path), { recursive: true });
  await mkdir(join(cwd, 'node_modules'));
  for (const name of await readdir('node_modules')) {
    if (!(name in settingsByPackage))
      await symlink(resolve('node_modules', name), join(cwd, 'node_modules', name));
  }
  for (const [name, env] of Object.entries(settingsByPackage)) {
    const { code, stderr } = await node(['dist/cli/src/main.js', 'token', 'list'], { cwd, env });
    expect([code, stderr]).toEqual([1, expect.stringContaining(`Run: npm install ${name}`)]);
  }
});
