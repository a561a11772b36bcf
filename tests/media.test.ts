import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { sha256 } from '#core/crypto';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { filesIn } from './support/folders.js';
import { formOf, located, quarters, video } from './support/images.js';
import { startProvider } from './support/provider.js';
import { openTestSite } from './support/site.js';
import { parseXml } from './support/xml.js';

const photo = (width) => located(quarters(width, 400)).jpeg().toBuffer();
const upload = (site, bytes, token) => site.post(formOf(['file', bytes]), token, 'micropub/media');
const urlOf = async (pending) => (await pending).headers.get('Location');
const bytesAt = async (site, url) => Buffer.from(await (await site.get(url)).arrayBuffer());
const leftovers = async ({ dataPath }) => [
  ...(await filesIn(join(dataPath, 'media'))),
  ...(await filesIn(join(dataPath, 'work/uploads'))),
];

// The kernel ends the largest process like this when the machine's memory runs out.
test.runIf(process.platform === 'linux')(
  'only the upload fails when the worker for its picture is killed',
  async () => {
    const site = await openTestSite({}, { ownWorkers: true });
    const children = async () =>
      (await readFile(`/proc/self/task/${process.pid}/children`, 'utf8')).match(/\d+/g) ?? [];
    const before = await children();
    const uploading = upload(site, await photo(4000));
    const started = async () => (await children()).filter((id) => !before.includes(id));
    await expect.poll(started, { interval: 5, timeout: 20_000 }).toHaveLength(1);
    process.kill(Number(await started()), 'SIGKILL');

    const response = await uploading;
    expect(response.status).toBe(503);
    expect(await response.text()).toContain('Preparing the picture failed');
    expect(await leftovers(site)).toEqual([]);
    expect((await upload(site, await photo(600))).status).toBe(201);
  },
);

test('uploads, lists and deletes at the media endpoint', async () => {
  const site = await openTestSite();
  const [token, other] = [await site.tokenWith('create'), await site.tokenWith('media')];
  const ask = async (search, as) =>
    (await site.get(`micropub/media?${search}`, { headers: { Authorization: `Bearer ${as}` } })).json();
  expect((await site.answer('q=config'))['media-endpoint']).toBe(`${site.url}micropub/media`);

  const response = await upload(site, await photo(600), token);
  const { url } = await response.json();
  const hash = sha256(await bytesAt(site, url));
  expect([response.status, response.headers.get('Location')]).toEqual([
    201,
    `${site.url}media/${hash.slice(0, 2)}/${hash.slice(2, 4)}/${hash.slice(4)}.jpg`,
  ]);
  expect(await urlOf(upload(site, await photo(600), token))).toBe(url);
  expect((await ask('q=source', token)).items).toEqual([
    expect.objectContaining({ url, published: expect.any(String) }),
  ]);
  expect([(await ask('q=last', token)).url, await ask('q=last', other)]).toEqual([url, {}]);

  await expectRefusal(
    site.post({ action: 'delete', url }, other, 'micropub/media'),
    403,
    'insufficient_scope',
  );
  expect((await site.post(`action=delete&url=${url}`, undefined, 'micropub/media')).status).toBe(200);
  expect([await site.status(url), await leftovers(site)]).toEqual([404, []]);
});

test('offers as the latest upload only a picture that no post uses', async () => {
  const site = await openTestSite();
  const ask = async (search) =>
    (
      await site.get(`micropub/media?${search}`, { headers: { Authorization: `Bearer ${site.token}` } })
    ).json();
  const urlsIn = async (search) => (await ask(search)).items.map(({ url }) => url);
  const urls = [];
  for (const width of [60, 61, 62, 63, 1600]) urls.push(await urlOf(upload(site, await photo(width))));
  const [unused, ofPrivate, ofDraft, ofDeleted] = urls;
  const [withCopies] = await site.services.media.list();
  urls.push(await urlOf(upload(site, video())));
  await site.create({ photo: [ofPrivate], visibility: ['private'] });
  await site.create({ content: [`![](${ofDraft})`], 'post-status': ['draft'] });
  await site.post({ action: 'delete', url: await site.create({ photo: [ofDeleted] }) });
  await site.create({ photo: [`${site.url}media/${withCopies.copies[0].path}`] });

  expect((await ask('q=last')).url).toBe(unused);
  expect(await urlsIn('q=source&limit=1')).toEqual([unused]);
  await site.create({ photo: [unused] });
  expect(await ask('q=last')).toEqual({});
  expect(await urlsIn('q=source&limit=1')).toEqual([]);
  expect(await urlsIn('q=source')).toEqual(urls.toReversed());
});

test("takes uploads with another site's tokens", async () => {
  const provider = await startProvider();
  onTestFinished(provider.close);
  const site = await openTestSite({ ADMIN_ME: provider.me });
  expect((await upload(site, video(), provider.issue('media'))).status).toBe(201);
  await expectRefusal(upload(site, video(), provider.issue('profile')), 403, 'insufficient_scope');
});

test('posts files in the order sent, with alt text, smaller copies and enclosures', async () => {
  const site = await openTestSite();
  const alts = ['Wide', 'Elsewhere', 'Small'];
  const form = formOf(
    ['photo[]', await photo(2000)],
    ['photo[]', 'https://photos.example/a.jpg'],
    ['photo[]', await photo(100)],
    ['video', video()],
    ...alts.map((alt) => ['mp-photo-alt[]', alt]),
    ['access_token', site.token],
  );
  const url = await site.create(form, null);
  const source = await site.source(url);
  expect(source.photo.map(({ alt }) => alt)).toEqual(alts);
  expect((await site.microformats(url)).items[0].properties).toMatchObject({
    photo: source.photo,
    video: source.video,
  });

  await site.update(url, { replace: { content: [`![Again](${source.photo[0].value})`] } });
  const tags = (await site.text(url)).match(/<img[^>]*srcset[^>]*>/g);
  expect(tags).toEqual(
    Array(2).fill(expect.stringMatching(/(?=.*width="2000")(?=.*height="400")(?=.*loading="lazy")/)),
  );
  expect(await sharp(await bytesAt(site, /srcset="(\S+) 480w/.exec(tags[0])[1])).metadata()).toMatchObject({
    format: 'webp',
    width: 480,
  });
  const feed = parseXml(await site.text('feed.xml'));
  expect(feed('enclosure').map(({ attributes }) => attributes)).toEqual([
    { url: source.video[0], type: 'video/mp4', length: '1000' },
  ]);
  expect(feed('description')[1].text).toContain('alt="Small"');
});

test('reads multipart as apps and browsers write it', async () => {
  const site = await openTestSite();
  const part = (disposition, body) =>
    Buffer.concat(
      [`--json\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`, body, '\r\n'].map((piece) =>
        Buffer.from(piece),
      ),
    );
  const body = Buffer.concat([
    part('name="photo"; filename=""\r\nContent-Type: application/octet-stream', ''),
    part('name="file"; filename="a"', await photo(100)),
    Buffer.from('--json--'),
  ]);
  const headers = {
    Authorization: `Bearer ${site.token}`,
    'Content-Type': 'multipart/form-data; boundary=json',
  };
  const send = (bytes) => site.get('micropub', { method: 'POST', headers, body: bytes });
  await expectRefusal(send(body.subarray(0, -50)), 400, 'invalid_request');
  await expectRefusal(send(part(`name="${'n'.repeat(5 << 20)}"`, '')), 413, 'invalid_request');
  expect(await leftovers(site)).toEqual([]);
  expect((await site.source(await urlOf(send(body)))).photo).toEqual([expect.stringMatching(/\.jpg$/)]);
});

test('serves ranges, HEAD and conditional requests, to be cached for good', async () => {
  const site = await openTestSite();
  const url = await urlOf(upload(site, video()));
  const { headers } = await site.get(url, { method: 'HEAD' });
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-length': '1000',
    'content-type': 'video/mp4',
    'cache-control': expect.stringContaining('immutable'),
  });
  const part = await site.get(url, { headers: { Range: 'bytes=4-7' } });
  expect([part.status, part.headers.get('Content-Range'), await part.text()]).toEqual([
    206,
    'bytes 4-7/1000',
    'ftyp',
  ]);
  for (const [asked, status] of [
    [{ Range: 'bytes=1000-' }, 416],
    [{ Range: 'bytes=0-1', 'If-Range': '"other"' }, 200],
    [{ 'If-None-Match': headers.get('ETag') }, 304],
    [{ 'If-Modified-Since': headers.get('Last-Modified') }, 304],
  ]) {
    expect((await site.get(url, { headers: asked })).status).toBe(status);
  }
  expect(await site.status(url.replace('.mp4', '.html'))).toBe(404);
});

test.each(['<!doctype html><script>go()</script>', '<?xml version="1.0"?><html onload="go()"/>'])(
  'serves %s as a download only',
  async (text) => {
    const site = await openTestSite();
    const { headers } = await site.get(await urlOf(upload(site, Buffer.from(text))));
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment',
      'content-security-policy': expect.stringContaining('sandbox'),
    });
  },
);

test.each([
  ['an oversized file', () => [['video', video(3 << 20)]], 413, /limit of 1 MiB/],
  ['too many files', () => Array(50).fill(['video[]', video()]), 413, /50 files/],
  ['an empty file', () => [['video', Buffer.alloc(0)]], 400, /empty/],
  ['a photo that is none', () => [['photo[]', Buffer.from('<html/>')]], 400, /sent as photo/],
  [
    'a photo that is cut short',
    async () => [['photo[]', (await photo(600)).subarray(0, -200)]],
    400,
    /cut short/,
  ],
  ['an unreadable date', () => [['published', 'soon']], 400, /date/],
])('keeps nothing of a request with %s', async (_, fields, status, cause) => {
  const site = await openTestSite({ MAX_UPLOAD_MIB: '1' });
  await expectRefusal(
    site.post(formOf(['photo[]', await photo(600)], ...(await fields()))),
    status,
    'invalid_request',
    cause,
  );
  expect([await leftovers(site), await site.services.media.list()]).toEqual([[], []]);
});

test('leaves no file when the client hangs up', async () => {
  const site = await openTestSite();
  const headers = {
    Authorization: `Bearer ${site.token}`,
    'Content-Type': 'multipart/form-data; boundary=B',
  };
  const pending = request(`${site.url}micropub/media`, { method: 'POST', headers });
  pending.write(
    `--B\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n${'x'.repeat(100_000)}`,
  );
  await expect.poll(() => leftovers(site)).toHaveLength(1);
  await once(pending.destroy(), 'error');
  await expect.poll(() => leftovers(site)).toEqual([]);
});

test('stores large files that follow each other byte for byte', async () => {
  const site = await openTestSite();
  const files = [1, 2, 3].map((megabytes) => Buffer.concat([video(32), randomBytes(megabytes * 1e6)]));
  const { video: urls } = await site.source(
    await site.create(formOf(...files.map((file) => ['video[]', file]))),
  );
  expect(await Promise.all(urls.map(async (url) => sha256(await bytesAt(site, url))))).toEqual(
    files.map(sha256),
  );
});
