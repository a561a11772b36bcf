import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { starpunk } from './support/command.js';
import { filesIn } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { ownerOf, visitorOf } from './support/visitor.js';

/** An old browser sends neither Origin nor Sec-Fetch-Site, so only the form's token shows where it came from. */
const OLD_BROWSER = {};

async function formTokenOf(owner) {
  return /name="csrf" value="([^"]+)"/.exec(await owner.text('admin/new'))[1];
}

async function everythingStored(dataPath) {
  const paths = await filesIn(dataPath);
  const contents = await Promise.all(paths.map((path) => readFile(join(dataPath, path), 'latin1')));
  return [...paths, ...contents].join('\n');
}

test("takes a form from an old browser only with the token of that browser's session", async () => {
  const site = await openTestSite();
  const url = await site.create('content=Kept');
  const owner = await ownerOf(site);
  const token = await formTokenOf(owner);
  const otherSessionsToken = await formTokenOf(await ownerOf(site));

  for (const csrf of [
    '',
    'x',
    '0'.repeat(token.length),
    token.slice(0, -1),
    `${token}0`,
    otherSessionsToken,
  ]) {
    for (const path of ['admin/delete/1', 'admin/new', 'admin/settings/token', 'admin/logout']) {
      const response = await owner.submit(path, { csrf, content: 'Planted', scope: 'create' }, OLD_BROWSER);
      expect(response.status, `${path} with "${csrf}"`).toBe(403);
    }
    const upload = new FormData();
    upload.set('csrf', csrf);
    upload.set('file', new Blob(['%PDF-1.4\n']), 'planted.pdf');
    expect((await owner.submit('admin/media', upload, OLD_BROWSER)).status).toBe(403);
  }
  expect(await site.status(url)).toBe(200);

  expect((await owner.submit('admin/delete/1', { csrf: token }, OLD_BROWSER)).status).toBe(303);
  expect(await site.status(url)).toBe(410);
});

test.each(['hybrid', 'files'])('a copy of the data on %s signs nobody in', async (STORAGE) => {
  const site = await openTestSite({ STORAGE });
  const newLink = async () => {
    const settings = { STORAGE, DATA_PATH: site.dataPath, SITE_URL: site.url };
    const { stdout } = await starpunk(site.dataPath, ['login-link'], settings);
    return new URL(stdout.trim()).searchParams;
  };
  const owner = visitorOf(site);
  const signedIn = await owner.submit('auth/link', await newLink());
  const setCookie = signedIn.headers.getSetCookie().find((line) => line.startsWith('starpunk_session'));
  const [cookieName, cookie] = setCookie.split(';')[0].split('=');
  const password = 'correct horse battery';
  expect((await owner.submit('admin/settings/password', { password })).status).toBe(303);
  const unusedLink = (await newLink()).get('token');
  const opensAdmin = async (value) =>
    (await site.get('admin', { headers: { Cookie: `${cookieName}=${value}` } })).ok;
  expect(await opensAdmin(cookie)).toBe(true);

  const stored = await everythingStored(site.dataPath);
  for (const secret of [cookie, site.token, unusedLink, password]) {
    for (const encoding of ['latin1', 'hex', 'base64url']) {
      expect(stored.includes(Buffer.from(secret).toString(encoding)), `${secret} as ${encoding}`).toBe(false);
    }
  }
  const hashes = new Set(stored.match(/[0-9a-f]{64}/g));
  expect(hashes.size).toBeGreaterThan(2);
  for (const hash of hashes) expect(await opensAdmin(hash), hash).toBe(false);
});
