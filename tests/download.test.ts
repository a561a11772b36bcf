import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SavedSettings } from '#config/saved-settings';
import { MemoryBlobStore } from '#core/media/memory-blob-store';
import { BLOBS } from '#http-koa/composition/tokens';
import { expect, test } from 'vitest';
import { filesIn, temporaryFolder } from './support/folders.js';
import { formOf, quarters, video } from './support/images.js';
import { openTestSite } from './support/site.js';
import { STORAGE } from './support/storages.js';
import { command, storedNotes } from './support/stored.js';
import { unzipped } from './support/unzip.js';
import { ownerOf } from './support/visitor.js';

const ZIP = 'admin/data/export.zip';
const MiB = 1024 * 1024;

async function filledSite() {
  const site = await openTestSite();
  await site.create(formOf(['content', 'Photo'], ['photo', await quarters(900).png().toBuffer()]));
  await site.create('content=Draft&post-status=draft&mp-slug=日本語');
  await site.create('content=About&mp-channel=pages');
  await site.post({ action: 'delete', url: await site.create('content=Gone') });
  return site;
}

/** A site with one video, which `read` stands in for when it is opened. */
async function siteWithVideo(read) {
  const blobs = new MemoryBlobStore();
  const site = await openTestSite({}, { blobs });
  await site.create(formOf(['video', video()]));
  blobs.open = async () => read();
  return { site, owner: await ownerOf(site) };
}

test('downloads a zip that imports into another site, for the owner only', async () => {
  const site = await filledSite();
  expect(await site.status(ZIP)).toBe(302);
  const response = await (await ownerOf(site)).send(ZIP);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/zip',
    'content-disposition': expect.stringMatching(/^attachment; filename="?localhost-[\d-]+\.zip/),
    'cache-control': 'private, no-store',
  });
  const folder = await unzipped(await response.arrayBuffer());
  const copy = await openTestSite({ STORAGE: 'hybrid' });
  expect((await command(copy, ['import', folder])).stdout).toBe('4 added, 0 already here, 0 failed\n');
  expect(await storedNotes(copy)).toMatchObject(JSON.parse(JSON.stringify(await storedNotes(site))));
  expect(await copy.services.media.list()).toHaveLength(1);
});

test('brings the settings along, but for those already chosen', async () => {
  const site = await filledSite();
  const copy = await openTestSite({ STORAGE: 'hybrid' });
  const settingsOf = ({ container }) => container.get(SavedSettings);
  await settingsOf(site).save({ name: 'Old', css: 'p {}', profiles: ['https://example.org/me'] });
  await settingsOf(copy).save({ name: 'New' });
  const response = await (await ownerOf(site)).send(ZIP);
  await command(copy, ['import', await unzipped(await response.arrayBuffer())]);
  expect(await settingsOf(copy).get()).toEqual({
    name: 'New',
    css: 'p {}',
    profiles: ['https://example.org/me'],
  });
});

test('stops reading when the download is broken off, and reads no faster than it is taken', async () => {
  let chunksRead = 0;
  let isClosed = false;
  const { site, owner } = await siteWithVideo(async function* () {
    try {
      for (; chunksRead < 500; chunksRead++) yield Buffer.alloc(MiB);
    } finally {
      isClosed = true;
    }
  });
  const response = await owner.send(ZIP);
  await expect.poll(() => chunksRead).toBeGreaterThan(0);
  // However slow the machine is, a site that is still reading gets further while it answers twenty requests.
  for (let before = 0; before < chunksRead;) {
    before = chunksRead;
    for (let i = 0; i < 20; i++) await site.text('health');
  }
  await response.body.cancel();
  await expect.poll(() => isClosed).toBe(true);
  expect(chunksRead).toBeLessThan(200);
  expect(await owner.text('admin/data')).not.toContain('download failed');
  expect(site.logs.filter(({ level }) => level >= 40)).toEqual([]);
});

test('breaks the download off when a file cannot be read, and then says why', async () => {
  const { owner } = await siteWithVideo(async function* () {
    yield Buffer.alloc(MiB);
    throw new Error('The disk failed.');
  });
  await expect(owner.send(ZIP).then((response) => response.arrayBuffer())).rejects.toThrow();
  await expect
    .poll(() => owner.text('admin/data'))
    .toMatch(/download failed.*\.mp4 cannot be read: The disk failed/);
});

test.runIf(STORAGE === 'hybrid')('exports the same files to a zip as to a folder', async () => {
  const site = await filledSite();
  const home = await temporaryFolder();
  const zip = join(home, 'zips/site.zip');
  await command(site, ['export', join(home, 'folder')]);
  expect(await command(site, ['export', zip])).toMatchObject({ code: 0 });
  const contentsOf = async (folder) =>
    Promise.all(
      (await filesIn(folder)).map(async (path) => [path, await readFile(join(folder, path), 'hex')]),
    );
  expect(await contentsOf(await unzipped(await readFile(zip)))).toEqual(
    await contentsOf(join(home, 'folder')),
  );
  expect((await command(site, ['export', zip])).stderr).toContain('exists already');

  const [{ id }] = await site.services.media.list();
  await site.container.get(BLOBS).delete(id);
  expect(await command(site, ['export', join(home, 'zips/broken.zip')])).toMatchObject({ code: 1 });
  expect(await filesIn(join(home, 'zips'))).toEqual(['site.zip']);
});
