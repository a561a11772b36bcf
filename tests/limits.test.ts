import { crc32 } from 'node:zlib';
import { MiB } from '#core/limits';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { serve } from './support/command.js';
import { temporaryFolder } from './support/folders.js';
import { formOf, video } from './support/images.js';
import { openTestSite } from './support/site.js';
import { IS_SLOW } from './support/suite.js';
import { startWeb } from './support/web.js';

// The slow suite has the default limit for files, and the sizes that strain the memory.
const FILE_MIB = IS_SLOW ? 100 : 4;
const TOO_MUCH_TEXT = (IS_SLOW ? 50 : 5) * MiB;
const IMAGE_SIDE = IS_SLOW ? 10_954 : 500;

/** A process of its own, which dies if its heap passes the cap. */
async function cappedSite() {
  return serve(await temporaryFolder(), {
    NODE_OPTIONS: '--max-old-space-size=300',
    WEBMENTION_MODERATION: 'none',
    ...(!IS_SLOW && { MAX_UPLOAD_MIB: FILE_MIB }),
  });
}

// Spaces are quicker to render.
const words = (bytes) => 'words'.padStart(bytes - 11, IS_SLOW ? 'some words ' : ' ');
const nested = (levels) =>
  new Blob([`{"properties":{"x":${'['.repeat(levels - 2)}"a"${']'.repeat(levels - 2)}}}`], {
    type: 'application/json',
  });
const videos = (count, size) =>
  formOf(...Array.from({ length: count }, (_, i) => ['video[]', video(size + i)]));

async function image(side) {
  const real = Math.min(side, IMAGE_SIDE);
  const png = await sharp({ create: { width: real, height: real, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  // Past the limit, only the header has to claim the size.
  for (const at of [16, 20]) png.writeUInt32BE(side, at);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return formOf(['photo', png]);
}

const LIMITS = [
  ['a form', (size) => `content=${words(size)}`, 2 * MiB - 8, TOO_MUCH_TEXT, 413, /2 MiB/],
  ['JSON', (size) => ({ properties: { content: [words(size)] } }), 2 * MiB - 40, TOO_MUCH_TEXT, 413, /2 MiB/],
  ['multipart text', (size) => formOf(['content', words(size)]), 2 * MiB, TOO_MUCH_TEXT, 413, /2 MiB/],
  ['nesting', nested, 16, 500_000, 400, /16 levels/],
  ['form values', (count) => 'category=a&'.repeat(count), 2000, 150_000, 400, /2000 values/],
  [
    'JSON values',
    (count) => ({ properties: { x: Array(count).fill(1) } }),
    2000,
    900_000,
    400,
    /2000 values/,
  ],
  ['a file', (size) => videos(1, size), FILE_MIB * MiB, 3 * FILE_MIB * MiB, 413, `${FILE_MIB} MiB`],
  ['files', (count) => videos(count, 100), 50, 1500, 413, /50 files/],
  ['pixels', image, IMAGE_SIDE, 100_000, 413, /120 megapixels/],
];

test('takes what is just under each limit, and refuses far more', async () => {
  const site = await cappedSite();
  for (const [name, make, under, over, status, message] of LIMITS) {
    const refused = await site.post(await make(over));
    expect([refused.status, await refused.text()], name).toEqual([status, expect.stringMatching(message)]);
    expect((await site.answer('q=source')).items, name).toEqual([]);
    const taken = await site.post(await make(under));
    expect(taken.status, `${name}: ${await taken.text()}`).toBe(201);
    const url = taken.headers.get('Location');
    for (const path of IS_SLOW ? [url, '', 'feed.xml'] : [''])
      expect(await site.status(path), name).toBe(200);
    await site.post({ action: 'delete', url });
  }
});

test('reads a page just under the limits of size and redirects, and no more', async () => {
  const [site, web] = [await cappedSite(), await startWeb()];
  const target = await site.create('content=Mine');
  const page = (name, size) =>
    `<title>${name}</title><a href="${target}"></a>`.padEnd(size, IS_SLOW ? '<p>Some words</p>' : ' ');
  Object.assign(web.pages, {
    '/large': page('Large', 2 * MiB),
    '/huge': page('Huge', TOO_MUCH_TEXT),
    '/0': page('Redirected', 0),
  });
  for (let i = 1; i <= 50; i++) web.pages[`/${i}`] = { status: 302, headers: { location: `/${i - 1}` } };
  for (const path of ['large', 'huge', '5', '50'])
    await site.post(`source=${web.url}${path}&target=${target}`, null, 'webmention');
  for (const name of ['Large', 'Redirected']) await expect.poll(() => site.text(target)).toContain(name);
  for (const message of ['more than 2 MiB', 'more than 5 times'])
    await expect.poll(site.output).toContain(message);
});

test.each([
  ['bad tokens', 30, 403, (site) => site.post('content=No', 'wrong')],
  ['Webmentions', 60, 400, (site) => site.post('source=none', null, 'webmention')],
])('counts %s up to %i a minute, and still takes a good token', async (_, limit, usual, send) => {
  const site = await openTestSite();
  const responses = await Promise.all(Array.from({ length: 300 }, () => send(site)));
  expect(responses.map(({ status }) => status).sort()).toEqual([
    ...Array(limit).fill(usual),
    ...Array(300 - limit).fill(429),
  ]);
  await site.create('content=Yes');
});
