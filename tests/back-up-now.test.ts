import fs, { rm, writeFile } from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { memoryStorage } from '#core/storage/memory-storage';
import { expect, onTestFinished, test, vi } from 'vitest';
import { filesIn, temporaryFolder } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { ownerOf } from './support/visitor.js';

async function openSite(settings, ports) {
  const site = await openTestSite(settings, ports);
  await site.create('content=Kept');
  const owner = await ownerOf(site);
  const page = () => owner.text('admin/data');
  const idle = () => expect.poll(page).toContain('Back up now');
  return { ...site, page, idle, backUp: () => owner.submit('admin/data/backup') };
}

test('backs up beside the site if there is no target, says so, and can be restored from there', async () => {
  const site = await openSite({ BACKUP_KEEP: '2' });
  expect(await site.page()).toMatch(/same disk.*no good backup yet/s);
  for (let i = 0; i < 3; i++) {
    await site.backUp();
    await site.idle();
  }
  expect(await site.page()).toContain('Last good backup');
  const folder = join(site.dataPath, '.backups');
  expect(await filesIn(join(folder, 'manifests'))).toHaveLength(2);

  await site.services.notes.update(1, { content: 'A mistake' });
  await site.close();
  expect(await command(site, ['restore', folder, '--force'])).toMatchObject({ code: 0 });
  expect(await (await openTestSite({ DATA_PATH: site.dataPath })).text('')).toContain('Kept');
});

test('runs one backup at a time in the background, and shows that it is running', async () => {
  const site = await openSite();
  let resume;
  const paused = site.services.storage.liveFolder.pauseWrites(
    () => new Promise((resolve) => (resume = resolve)),
  );
  await Promise.all([site.backUp(), site.backUp()]);
  expect(await site.page()).toMatch(/A backup is running: making a working copy.*Check again/s);
  resume();
  await paused;
  await site.idle();
  expect(await site.page()).not.toContain('met an error');
  expect(await filesIn(join(site.dataPath, '.backups/manifests'))).toHaveLength(1);
});

test('shows the error of a backup to the target, until one succeeds', async () => {
  const BACKUP_TARGET = join(await temporaryFolder(), 'target');
  await writeFile(BACKUP_TARGET, 'A file is in the way.');
  const site = await openSite({ BACKUP_TARGET });
  await site.idle();
  await site.backUp();
  await expect.poll(site.page).toContain('met an error');
  await rm(BACKUP_TARGET);
  await site.idle();
  await site.backUp();
  await site.idle();
  expect(await site.page()).toContain('Last good backup');
  expect(await site.page()).not.toMatch(/met an error|same disk/);
});

test("does not fill the site's own disk with a backup", async () => {
  const site = await openSite();
  const statfs = vi
    .spyOn(fs, 'statfs')
    .mockResolvedValue({ blocks: 1e12, bsize: 1, bavail: 100 * 1024 * 1024 });
  syncBuiltinESMExports();
  onTestFinished(() => {
    statfs.mockRestore();
    syncBuiltinESMExports();
  });
  await site.backUp();
  await site.idle();
  expect(await site.page()).toContain('too little room');
  expect(await filesIn(join(site.dataPath, '.backups/files'))).toEqual([]);
});

test('offers no backup of data that is kept elsewhere', async () => {
  const site = await openSite({}, { storage: memoryStorage() });
  expect(await site.page()).toMatch(/Download everything.*cannot back this site up/s);
  expect(await site.page()).not.toContain('Back up now');
  expect((await site.backUp()).status).toBe(400);
});
