import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { sha256 } from '#core/crypto';
import { blobPath } from '#core/media/blob-store';
import { S3BlobStore } from 'starpunk/adapters-s3';
import { blobStoreContract } from 'starpunk/testing';
import { describe, expect, test } from 'vitest';
import { lacksPostgres } from '../../bench/postgres.js';
import { starpunk } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { lacksSwift, useSwift } from '../support/hosting.js';
import { quarters } from '../support/images.js';
import { openTestSite } from '../support/site.js';
import { newDatabase } from '../support/storages.js';
import { storedNotes } from '../support/stored.js';
import { startWeb } from '../support/web.js';

const newBucket = useSwift();
const openStore = (url) => S3BlobStore.open({ url, accessKeyId: 'test:tester', secretAccessKey: 'secret' });

async function upload(site, bytes) {
  const form = new FormData();
  form.set('file', new Blob([bytes]), 'a.jpg');
  return (await site.post(form, undefined, 'micropub/media')).headers.get('Location');
}

async function run(args, settings) {
  const result = await starpunk(await temporaryFolder(), args, settings);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

describe.skipIf(lacksSwift)('a bucket that checks signatures', () => {
  describe('in a folder', () =>
    blobStoreContract(test, async () => openStore(`${(await newBucket()).url}/my site/(a)`)));

  test("a folder's name is in the keys, and the bucket's own may be in the host", async () => {
    const bucket = await newBucket();
    const { path } = await (await openStore(`${bucket.url}/blog/`)).put(Buffer.from('x'), 'txt');
    expect(await bucket.keys()).toEqual([`blog/media/${path}`]);

    const listing = `<ListBucketResult><Contents><Key>blog/media/${path}</Key><Size>1</Size></Contents></ListBucketResult>`;
    const web = await startWeb({
      '/blog/': { status: 404, body: '<Error><Code>NoSuchKey</Code></Error>' },
      '/': listing,
    });
    expect(await (await openStore(`${web.url}blog`)).get(sha256('x'))).toMatchObject({ path });
    expect(web.requests.at(-1).query.get('prefix')).toMatch(/^blog\/media\//);
  });

  test('a view of a photo is one request', async () => {
    const bucket = await newBucket();
    // It keeps the Host header, which is signed.
    const passOn = ({ method, url, headers, bytes }) =>
      new Promise((resolve) => {
        const answer = async (response) =>
          resolve({ status: response.statusCode, headers: response.headers, body: await buffer(response) });
        request(new URL(url, bucket.url), { method, headers }, answer).end(bytes);
      });
    const proxy = await startWeb(new Proxy({}, { get: () => passOn }));
    const site = await openTestSite({ ...bucket.settings, S3_URL: proxy.url + bucket.url.split('/').at(-1) });
    const url = await upload(site, await quarters().jpeg().toBuffer());
    async function requestsFor(init, status) {
      const before = proxy.requests.length;
      const response = await site.get(url, init);
      expect(response.status).toBe(status);
      if (status === 200 && !init) expect(url).toContain(blobPath(sha256(await buffer(response.body))));
      return proxy.requests.slice(before).map(({ method }) => method);
    }
    expect(await requestsFor(undefined, 200)).toEqual(['GET']);
    expect(await requestsFor({ method: 'HEAD' }, 200)).toEqual(['HEAD']);
    expect(await requestsFor({ headers: { 'If-None-Match': '*' } }, 304)).toEqual(['HEAD']);
    expect(await requestsFor({ headers: { Range: 'bytes=0-9' } }, 206)).toEqual(['HEAD', 'GET']);
    expect(await site.status(url.replace('.jpg', '.png'))).toBe(404);
  });

  test('doctor finds a wrong secret, and leaves nothing behind with the right one', async () => {
    const bucket = await newBucket();
    const doctor = async (more) =>
      (await starpunk(await temporaryFolder(), ['doctor'], { ...bucket.settings, PORT: '9', ...more }))
        .stdout;
    const wrong = await doctor({ S3_SECRET_ACCESS_KEY: 'wrong' });
    expect(wrong).toMatch(/FAULT +The media bucket answered 403 SignatureDoesNotMatch/);
    expect(wrong).not.toContain('can be read and written');
    expect(await doctor()).toContain('can be read and written');
    expect(await bucket.keys()).toEqual([]);
  });

  test.skipIf(lacksPostgres)(
    'a site in PostgreSQL and a bucket goes into another bucket, and comes back whole',
    async () => {
      const [media, backups, newMedia] = [await newBucket(), await newBucket(), await newBucket()];
      const settings = {
        STORAGE: 'postgres',
        DATABASE_URL: await newDatabase(),
        DATA_PATH: await temporaryFolder(),
        ...media.settings,
      };
      const site = await openTestSite(settings);
      const { notes } = site.services;
      const photo = await upload(site, await quarters().jpeg().toBuffer());
      const url = await site.create({ content: ['First\u2028line'], photo: [photo], category: ['mills'] });
      await site.update(url, { replace: { content: ['Second\u2028line'] } });
      await Promise.all(
        Array.from({ length: 120 }, (_, i) => notes.create({ content: `Draft ${i}`, status: 'draft' })),
      );
      const last = await notes.create({ content: 'Purged' });
      await notes.delete(last.id);
      await notes.purge(last.id);
      await writeFile(join(site.dataPath, 'custom.css'), 'body { color: teal }');
      const target = `s3:${backups.url}/daily`;
      await run(['backup', target], settings);
      expect((await run(['backup', target], settings)).stderr).toMatch(/^3 files, [01] of them copied/m);

      async function expectWhole(elsewhere) {
        const again = await openTestSite(elsewhere);
        expect(await storedNotes(again)).toEqual(await storedNotes(site));
        expect(await again.services.notes.history(1)).toEqual(await notes.history(1));
        expect(await again.status(photo.replace(site.url, ''))).toBe(200);
        expect(await again.text('search?q=second')).toContain('/note/');
        expect(await again.text('tags')).toContain('mills');
        expect(await again.text('static/custom.css')).toContain('teal');
        await again.create('content=With the old token', site.token);
        expect((await again.services.notes.as('owner').find('with-the-old-token')).id).toBeGreaterThan(
          last.id,
        );
        await again.close();
      }
      const fresh = {
        ...settings,
        ...newMedia.settings,
        DATABASE_URL: await newDatabase(),
        DATA_PATH: await temporaryFolder(),
      };
      await run(['restore', target], fresh);
      await expectWhole(fresh);
      const inSqlite = { ...backups.access, STORAGE: 'sqlite', DATA_PATH: await temporaryFolder() };
      await run(['restore', target], inSqlite);
      await expectWhole(inSqlite);

      const occupied = { ...fresh, DATA_PATH: await temporaryFolder() };
      const refusal = async (more) => (await starpunk(occupied.DATA_PATH, ['restore', target], more)).stderr;
      expect(await refusal(occupied)).toContain('The PostgreSQL database is not empty');
      expect(await refusal(backups.access)).toContain('is from PostgreSQL');
      const { stderr } = await run(['restore', target, '--force'], occupied);
      const undone = { STORAGE: 'sqlite', DATA_PATH: await temporaryFolder() };
      await run(['restore', join(/now in (\S+)/.exec(stderr)[1], 'database')], undone);
      expect(await (await openTestSite(undone)).text('')).toContain('With the old token');
      await expectWhole(occupied);
    },
    240_000,
  );

  test('a damaged photo in the media bucket is named, and keeps no backup from ending', async () => {
    const bucket = await newBucket();
    const site = await openTestSite(bucket.settings);
    const path = (await upload(site, await quarters().jpeg().toBuffer())).replace(site.url, '');
    await bucket.ask(path, { method: 'PUT', body: 'rot' });
    const [target, settings] = [await temporaryFolder(), { ...bucket.settings, DATA_PATH: site.dataPath }];
    expect((await run(['backup', target], settings)).stderr).toContain(`were left out: ${path}`);
    expect((await run(['backup', target, '--list'], settings)).stdout).toMatch(/\tcomplete\n$/);
  });

  test('damage in a bucket is found by --verify and healed by the next backup, and pruning frees its files', async () => {
    const bucket = await newBucket();
    const site = await openTestSite();
    const video = Buffer.concat([Buffer.from('\0\0\0\x0cftypmp42\0\0\0\0mdat'), randomBytes(100_000)]);
    await upload(site, video);
    await site.create('content=Soon to be edited');
    const settings = {
      DATA_PATH: site.dataPath,
      BACKUP_S3_ACCESS_KEY_ID: 'test:tester',
      BACKUP_S3_SECRET_ACCESS_KEY: 'secret',
    };
    const backup = (...args) => starpunk(site.dataPath, ['backup', `s3:${bucket.url}`, ...args], settings);
    await backup();
    await bucket.ask(`files/${blobPath(sha256(video))}`, { method: 'PUT', body: randomBytes(video.length) });
    expect(await backup('--verify')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/\.mp4 is damaged/),
    });

    await site.services.notes.update(1, { content: 'Edited' });
    expect((await backup()).stderr).toContain('1 of those replaced a damaged file');
    const before = await bucket.keys();
    expect((await backup('--prune', '1')).stdout).toMatch(/^removed/);
    expect((await bucket.keys()).length).toBeLessThan(before.length - 2);
    expect((await backup('--verify')).stdout).toBe('No faults.\n');
  }, 180_000);

  test('the static copy goes into a bucket with the types that a browser needs', async () => {
    const bucket = await newBucket();
    const site = await openTestSite({
      ...bucket.access,
      PUBLISH_TARGET: `s3:${bucket.url}/www`,
      PUBLISH_URL: 'https://example.org/',
    });
    await site.create('content=Hello&category=C%2B%2B ä');
    const typeOf = async (key) =>
      (await bucket.ask(`www/${key}`, { method: 'HEAD' })).headers.get('Content-Type');
    await expect
      .poll(() => typeOf('note/hello/index.html'), { timeout: 40_000 })
      .toBe('text/html; charset=utf-8');
    await expect
      .poll(() => typeOf('tag/c%2B%2B-%C3%A4/feed.atom'), { timeout: 40_000 })
      .toContain('application/atom+xml');
    await site.services.notes.update(1, { visibility: 'private' });
    await expect
      .poll(async () => (await bucket.keys()).join(), { timeout: 40_000 })
      .not.toMatch(/hello|tag\//);
  }, 180_000);
});
