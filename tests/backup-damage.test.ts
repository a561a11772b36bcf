import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { backUp } from '#backup/back-up';
import { FolderTarget } from '#backup/folder-target';
import { prune } from '#backup/prune';
import { restore } from '#backup/restore';
import { snapshotStateOf } from '#backup/target';
import { readSettings } from '#config/settings';
import { sha256 } from '#core/crypto';
import { blobPath } from '#core/media/blob-store';
import { openStorage } from '#http-koa/composition/open-storage';
import { expect, test } from 'vitest';
import { starpunk } from './support/command.js';
import { filesIn, temporaryFolder } from './support/folders.js';
import { formOf, video } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';
import { openFirstReleaseVault, openVault, VAULT_TOKEN } from './support/vault.js';

const TARGETS = { folder: (path) => path, vault: openVault, 'first-release vault': openFirstReleaseVault };

async function flipBit(file, at = 1) {
  const bytes = await readFile(file);
  bytes[at] ^= 1;
  await writeFile(file, bytes);
}

function restoreInto(DATA_PATH, source, options = {}) {
  const paths = readSettings({ DATA_PATH });
  return restore(source, { paths, openStorage: () => openStorage(paths), now: Date.now() }, options);
}

/** A site, and a folder to back it up to. */
async function siteWithTarget(settings) {
  const site = await openTestSite(settings);
  const path = await temporaryFolder();
  const source = { paths: site.services.settings, storage: site.services.storage, destination: path };
  const target = () => new FolderTarget(path);
  const storedFiles = async (name, pattern) =>
    (await target().get(name)).files
      .filter((file) => pattern.test(file.path))
      .map((file) => join(path, 'files', blobPath(file.sha256)));
  return {
    site,
    path,
    target,
    snapshot: async () => (await backUp(source, target(), Date.now())).name,
    states: async () => (await target().list()).map(snapshotStateOf),
    storedFiles,
    async damage(name, pattern) {
      for (const file of new Set(await storedFiles(name, pattern))) await flipBit(file);
    },
  };
}

/** Leaves a manifest as the first release wrote it: in one copy, without a checksum. */
async function asFirstRelease(path, name) {
  const file = join(path, 'manifests', `${name}.json`);
  const { checksum, notes, ...manifest } = JSON.parse(await readFile(file, 'utf8'));
  await writeFile(file, JSON.stringify(manifest));
  await rm(join(path, 'finished', `${name}.json`));
  return file;
}

test.each(Object.keys(TARGETS))(
  'a flipped bit in a %s is named, and the next backup heals it',
  async (kind) => {
    const { site, path, snapshot } = await siteWithTarget();
    const where = await TARGETS[kind](path);
    const backup = (...args) => command(site, ['backup', where, ...args], { VAULT_TOKEN });
    await site.create('content=Words');
    await snapshot();
    expect(await backup('--verify')).toMatchObject({ code: 0, stdout: 'No faults.\n' });

    await flipBit(join(path, 'files', blobPath(sha256('Words'))));
    expect((await backup('--list')).stdout).toMatch(/\tdamaged\n$/);
    expect(await backup('--verify')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('words.md is damaged'),
    });
    expect((await backup()).stderr).toContain('1 of those replaced a damaged file');
    expect((await backup('--list')).stdout.match(/\tcomplete/g)).toHaveLength(2);
  },
);

test.each(Object.keys(TARGETS))(
  'a restore from a %s brings back what is sound and names the rest',
  async (kind) => {
    const { site, path, snapshot, damage } = await siteWithTarget();
    await site.create('content=Older');
    await snapshot();
    await site.create('content=Newer');
    await site.create(formOf(['video', video()]));
    await damage(await snapshot(), /\.mp4$|^notes.*newer/);

    const home = await temporaryFolder();
    const { code, stderr } = await starpunk(home, ['restore', await TARGETS[kind](path)], { VAULT_TOKEN });
    expect(code).toBe(1);
    expect(stderr).toMatch(/\.mp4 is damaged\n.*newer\.md is damaged/);
    const notes = join(home, 'data/notes');
    const texts = await Promise.all(
      (await filesIn(notes)).map((file) => readFile(join(notes, file), 'utf8')),
    );
    expect(texts).toEqual(expect.arrayContaining(['Older', 'Newer']));
    expect(await filesIn(join(home, 'data/media'))).toEqual([]);
  },
);

test('a file that has gone from a finished snapshot is damage, and no reason to restore an older one', async () => {
  const { site, target, snapshot, states, storedFiles } = await siteWithTarget();
  await site.create('content=Older');
  await snapshot();
  await site.create('content=Newer');
  const name = await snapshot();
  await rm((await storedFiles(name, /^notes.*newer/))[0]);
  expect(await states()).toEqual(['complete', 'damaged']);
  expect(await restoreInto(await temporaryFolder(), target())).toMatchObject({
    name,
    faults: [expect.stringContaining('newer.md is missing')],
  });
});

test.each(['hybrid', 'files', 'sqlite'])(
  'on %s, older versions of damaged files stand beside the site, and a hidden note stays hidden',
  async (STORAGE) => {
    const { site, path, snapshot, damage } = await siteWithTarget({ STORAGE });
    const url = await site.create('content=Secret');
    await writeFile(join(site.dataPath, 'custom.css'), 'a {}');
    const older = await snapshot();
    await site.update(url, { replace: { visibility: ['private'], content: ['Secret now'] } });
    await damage(await snapshot(), /^starpunk\.db|^notes|^history\/1\/2\.md/);

    const home = await temporaryFolder();
    const { code, stderr } = await starpunk(home, ['restore', path], { STORAGE });
    expect(code).toBe(1);
    expect(stderr).toContain(`is from the older snapshot ${older}`);
    const files = await filesIn(join(home, 'data'));
    expect(files).toContainEqual(expect.stringMatching(/^\.salvaged-\d+\/older\/(starpunk\.db|notes)/));
    expect(files).toContainEqual(expect.stringMatching(/^\.salvaged-\d+\/damaged\/(starpunk\.db|notes)/));

    const restored = await openTestSite({ STORAGE, DATA_PATH: join(home, 'data') });
    expect(await restored.status('note/secret')).toBe(404);
    if (STORAGE !== 'sqlite') expect((await storedNotes(restored)).secret.status).toBe('draft');
  },
);

test('with a damaged database, the notes come back whole from their history', async () => {
  const { site, target, snapshot, damage } = await siteWithTarget();
  await site.create('name=Title&content=Secret&category=diary&visibility=private');
  await site.create('content=Open');
  await damage(await snapshot(), /^starpunk\.db/);
  const DATA_PATH = await temporaryFolder();
  await restoreInto(DATA_PATH, target());
  expect(await storedNotes(await openTestSite({ DATA_PATH }))).toEqual(await storedNotes(site));
});

test('any flipped bit in a manifest is found, costs nothing, and is healed', async () => {
  const { site, path, target, snapshot, states } = await siteWithTarget();
  await site.create('content=Words');
  const name = await snapshot();
  const { files } = await target().get(name);
  const manifest = join(path, 'manifests', `${name}.json`);
  for (let at = 0; at < (await readFile(manifest)).length; at++) {
    await flipBit(manifest, at);
    expect(await target().get(name), `byte ${at}`).toMatchObject({ complete: false, damaged: true, files });
    await flipBit(manifest, at);
  }

  for (const file of [manifest, join(path, 'finished', `${name}.json`)]) {
    await flipBit(file, 200);
    expect((await states())[0]).toBe('damaged');
    const restored = await restoreInto(await temporaryFolder(), target(), { snapshot: name });
    expect(restored.faults).toEqual([]);
    await snapshot();
    expect((await states())[0]).toBe('complete');
  }
});

test('restores the readable entries of a damaged manifest that has no second copy', async () => {
  const { site, path, target, snapshot, states } = await siteWithTarget();
  await site.create('content=Words');
  const manifest = await asFirstRelease(path, await snapshot());
  expect(await states()).toEqual(['complete']);
  await flipBit(manifest, 0);

  const data = await temporaryFolder();
  const { faults } = await restoreInto(data, target());
  expect(faults).toEqual([expect.stringContaining('its manifest is damaged')]);
  expect(await filesIn(data)).toEqual(
    expect.arrayContaining(['starpunk.db', expect.stringMatching(/words\.md/)]),
  );
});

test('an unreadable manifest stops nothing, and pruning keeps the files that it may name', async () => {
  const { site, path, target, snapshot, states } = await siteWithTarget();
  const url = await site.create('content=First words');
  const manifest = await asFirstRelease(path, await snapshot());
  const second = await snapshot();
  await writeFile(manifest, '{"vers');
  await site.update(url, { replace: { content: ['Other words'] } });
  const third = await snapshot();

  expect(await states()).toEqual(['damaged', 'complete', 'complete']);
  expect(await prune(target(), 1)).toEqual([second]);
  expect(await target().blobs.exists(sha256('First words'))).toBe(true);
  expect(await restoreInto(await temporaryFolder(), target())).toMatchObject({
    name: third,
    faults: [],
  });

  await rm(manifest);
  await snapshot();
  await prune(target(), 1);
  expect(await target().blobs.exists(sha256('First words'))).toBe(false);
});

test('a snapshot with damage that cannot be healed is reported, and kept as long as a sound one would be', async () => {
  const { site, path, target, snapshot, damage } = await siteWithTarget();
  const url = await site.create('content=First words');
  const first = await snapshot();
  await site.update(url, { replace: { content: ['Other words'] } });
  await damage(first, /^notes/);
  expect(await command(site, ['backup', path])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining(first),
  });
  expect(await prune(target(), 2)).toEqual([]);
  expect(await prune(target(), 1)).toEqual([first]);
});
