import { execFileSync, spawnSync } from 'node:child_process';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BackupRunner } from '#backup/backup-runner';
import { FolderTarget } from '#backup/folder-target';
import { DAY } from '#core/clock';
import { describe, expect, onTestFinished, test } from 'vitest';
import { serve, starpunk } from './support/command.js';
import { filesIn, folderWith, temporaryFolder } from './support/folders.js';
import { formOf, video } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';
import { IS_SLOW } from './support/suite.js';
import { ownerOf } from './support/visitor.js';

const STORAGES = ['hybrid', 'files', 'sqlite'];

/** A site with daily backups, whose first one is done. `nextDay` runs another, and resolves with its error. */
async function siteWithDailyBackups(settings = {}) {
  const first = await openTestSite(settings);
  for (const content of ['One', 'Two', 'Three']) await first.create({ content: [content] });
  await first.close();
  const BACKUP_TARGET = await temporaryFolder();
  const site = await openTestSite({
    ...settings,
    DATA_PATH: first.dataPath,
    BACKUP_TARGET,
    BACKUP_KEEP: '1',
  });
  await expect.poll(() => site.logs.some(({ msg }) => msg === 'Backed up')).toBe(true);
  const snapshots = async () => (await new FolderTarget(BACKUP_TARGET).list()).map(({ name }) => name);
  function nextDay() {
    site.advance(DAY);
    const { storage, settings: paths, clock, log } = site.services;
    const options = { storage, paths, clock, log, destination: BACKUP_TARGET, keep: 1 };
    return new BackupRunner(options).runIfDue(new AbortController().signal).catch(({ message }) => message);
  }
  return { site, BACKUP_TARGET, snapshots, nextDay };
}

test('the dashboard and doctor give the last good backup and the error, until a backup works again', async () => {
  const { site, BACKUP_TARGET, snapshots, nextDay } = await siteWithDailyBackups();
  const dashboard = async () => (await ownerOf(site)).text('admin');
  const doctor = async () => (await command(site, ['doctor'], { BACKUP_TARGET })).stdout;
  const [good] = await snapshots();
  expect(await dashboard()).toContain(good);

  await rm(BACKUP_TARGET, { recursive: true });
  await writeFile(BACKUP_TARGET, 'in the way');
  await nextDay();
  expect(await dashboard()).toMatch(new RegExp(`notice error.*${good}.*ENOTDIR`));
  expect(await doctor()).toMatch(new RegExp(`last good backup is ${good}.*\\nFAULT.*ENOTDIR`));
  site.advance(2 * DAY);
  expect(await dashboard()).toContain('more than two days ago');

  await rm(BACKUP_TARGET);
  await nextDay();
  expect(await dashboard()).not.toContain('notice error');
  expect(await doctor()).not.toContain('daily backup met');
});

test('daily backups go on beside an unreadable manifest, and say that it is there', async () => {
  const { site, BACKUP_TARGET, snapshots, nextDay } = await siteWithDailyBackups();
  const [first] = await snapshots();
  await folderWith({ 'manifests/2020-01-01T00-00-00-000Z.json': '{"na' }, BACKUP_TARGET);
  expect(await nextDay()).toBeUndefined();
  const [unreadable, newest] = await snapshots();
  expect(newest > first).toBe(true);
  expect(await (await ownerOf(site)).text('admin')).toMatch(new RegExp(`${newest}.*damaged.*${unreadable}`));
});

test.each(['hybrid', 'files'])(
  'on %s, no snapshot without the notes pushes a good one out',
  async (STORAGE) => {
    const { site, BACKUP_TARGET, snapshots, nextDay } = await siteWithDailyBackups({ STORAGE });
    const good = await snapshots();
    const notes = join(site.dataPath, 'notes');
    await rm(notes, { recursive: true });
    expect(await nextDay()).toMatch(/No snapshot was taken.*notes/);
    await mkdir(notes, { recursive: true });
    expect(await nextDay()).toMatch(/only 0 of 3 posts/);
    await site.close();
    expect((await command(site, ['backup', BACKUP_TARGET], { STORAGE })).code).toBe(1);
    expect(await snapshots()).toEqual(good);
  },
);

test('one missing note file does not stop the backups', async () => {
  const { site, nextDay } = await siteWithDailyBackups();
  const [file] = await filesIn(join(site.dataPath, 'notes'));
  await rm(join(site.dataPath, 'notes', file));
  expect(await nextDay()).toBeUndefined();
});

test('no snapshot without the database pushes a good one out, nor does one of a new, empty database', async () => {
  const { site, BACKUP_TARGET, snapshots, nextDay } = await siteWithDailyBackups({ STORAGE: 'sqlite' });
  const good = await snapshots();
  await rm(join(site.dataPath, 'starpunk.db'));
  expect(await nextDay()).toMatch(/the database .* is missing/);

  const empty = await openTestSite({ STORAGE: 'sqlite' });
  expect((await command(empty, ['backup', BACKUP_TARGET], { STORAGE: 'sqlite' })).stderr).toContain(
    'never had a post',
  );
  expect(await snapshots()).toEqual(good);
});

test('keeps the snapshots from before the database was lost and rebuilt', async () => {
  const { site, BACKUP_TARGET, snapshots } = await siteWithDailyBackups();
  const [good] = await snapshots();
  await site.close();
  await rm(join(site.dataPath, 'starpunk.db'));
  const rebuilt = await openTestSite(
    { DATA_PATH: site.dataPath, BACKUP_TARGET, BACKUP_KEEP: '1' },
    { clock: () => Date.now() + 2 * DAY },
  );
  await expect.poll(() => JSON.stringify(rebuilt.logs)).toContain('Old snapshots were not removed');
  expect(await snapshots()).toEqual([good, expect.any(String)]);
});

// Mounting needs root on Linux. File modes would prove nothing about a full disk, and do not bind root.
const canMount = spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0;

describe.runIf(canMount)('on a small disk', () => {
  async function mount(...args) {
    const path = await temporaryFolder();
    execFileSync('mount', [...args, path]);
    onTestFinished(() => void execFileSync('umount', ['--lazy', path]));
    return path;
  }
  const smallDisk = () => mount('-t', 'tmpfs', '-o', 'size=8m', 'none');
  const fill = (disk) =>
    expect(writeFile(join(disk, '.filler'), Buffer.alloc(9e6))).rejects.toMatchObject({ code: 'ENOSPC' });

  /** Each spoils the disk, and resolves with the settings that reach the site from then on. */
  const MISHAPS = {
    // The temporary files are on the same disk, as they are on a small server.
    full: async (disk) => {
      await fill(disk);
      return { DATA_PATH: disk, TMPDIR: disk };
    },
    'read-only': async (disk) => ({ DATA_PATH: await mount('--bind', '-o', 'ro', disk) }),
  };

  const storages = STORAGES.filter((storage) => (storage !== 'hybrid') === IS_SLOW);
  const cases = storages.flatMap((storage) => Object.keys(MISHAPS).map((mishap) => [storage, mishap]));
  test.each(cases)('%s is backed up and exported when it is %s', async (STORAGE, mishap) => {
    const [disk, home] = [await smallDisk(), await temporaryFolder()];
    // Killed, so that the newest writes are still in SQLite's log.
    const server = await serve(home, { STORAGE, DATA_PATH: disk });
    await server.create('content=Words&visibility=private');
    await server.create(formOf(['mp-slug', 'film'], ['video', video()]));
    await server.stop();
    const env = { STORAGE, ...(await MISHAPS[mishap](disk)) };
    const before = await filesIn(disk);

    expect(await starpunk(home, ['export', 'export'], env)).toMatchObject({ code: 0 });
    expect(await filesIn(join(home, 'export'))).toEqual(
      expect.arrayContaining(
        [/\.mp4$/, /film\.md$/, /words\.md$/].map((name) => expect.stringMatching(name)),
      ),
    );
    expect(await starpunk(home, ['backup', 'target'], env)).toMatchObject({ code: 0 });
    expect(await filesIn(disk)).toEqual(before);
    expect((await filesIn(home)).filter((file) => file.includes('.starpunk-copy'))).toEqual([]);

    expect(await starpunk(home, ['restore', 'target'], { STORAGE })).toMatchObject({ code: 0 });
    expect(await filesIn(join(home, 'data/history'))).toEqual(await filesIn(join(disk, 'history')));
    expect(await filesIn(join(home, 'data/media'))).toHaveLength(1);
    const restored = await openTestSite({ STORAGE, DATA_PATH: join(home, 'data') });
    expect(await storedNotes(restored)).toMatchObject({ words: { visibility: 'private' }, film: {} });
  });

  test.each(STORAGES)('the daily backup of %s goes on when the disk fills up', async (STORAGE) => {
    const disk = await smallDisk();
    const { site, BACKUP_TARGET, snapshots, nextDay } = await siteWithDailyBackups({
      STORAGE,
      DATA_PATH: disk,
    });
    const [first] = await snapshots();
    await fill(disk);
    expect(await nextDay()).toBeUndefined();
    const [second] = await snapshots();
    expect(second > first).toBe(true);
    const { stdout } = await command(site, ['doctor'], { STORAGE, BACKUP_TARGET });
    expect(stdout).toContain(`The last good backup is ${second}`);
  });
});
