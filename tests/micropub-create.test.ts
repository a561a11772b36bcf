import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal } from './support/client.js';
import { filesIn } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { STORAGE } from './support/storages.js';

test.each(['micropub', 'api/micropub'])('publishes a form sent to /%s as a file and a page', async (path) => {
  const site = await openTestSite();
  const content = 'Hello World! This is my first note.';
  const response = await site.post(
    `h=entry&content=${content}&published=2024-03-31T23:30:00-05:00`,
    undefined,
    path,
  );

  const url = `${site.url}note/hello-world-this-is-my`;
  expect([response.status, response.headers.get('Location'), await response.json()]).toEqual([
    201,
    url,
    { url },
  ]);
  expect(await site.text(url)).toContain(content);
  if (STORAGE !== 'hybrid') return;
  const file = join(site.dataPath, 'notes/2024/03/hello-world-this-is-my.md');
  expect(await readFile(file, 'utf8')).toBe(content);
  const modes = [file, join(file, '..'), join(site.dataPath, 'starpunk.db')].map(
    async (p) => (await stat(p)).mode & 0o777,
  );
  expect(await Promise.all(modes)).toEqual([0o600, 0o700, 0o600]);
});

const PHOTO = 'https://photos.example/a.jpg';

test.each([
  ['category=a', { category: ['a'] }],
  ['category[]=a&category[]=b', { category: ['a', 'b'] }],
  ['category[1]=b&category[0]=a', { category: ['a', 'b'] }],
  ['category=a&'.repeat(30), { category: Array(30).fill('a') }],
  ['content[]=Hi', { content: ['Hi'] }],
  ['content[html]=<b>Hi</b>', { content: [{ html: '<b>Hi</b>' }] }],
  ['constructor=a&a.b=c&__proto__=d', JSON.parse('{"constructor": ["a"], "a.b": ["c"], "__proto__": ["d"]}')],
  [`photo=${PHOTO}`, { photo: [PHOTO] }],
  [`photo[value]=${PHOTO}&photo[alt]=Sea`, { photo: [{ value: PHOTO, alt: 'Sea' }] }],
  ['photo[][value]=a&photo[][alt]=A&photo[][value]=b', { photo: [{ value: 'a', alt: 'A' }, { value: 'b' }] }],
  ['photo[]=a&photo[]=b&mp-photo-alt[]=&mp-photo-alt[]=B', { photo: ['a', { value: 'b', alt: 'B' }] }],
  ['photo[]=&photo[]=b&mp-photo-alt[]=&mp-photo-alt[]=B', { photo: [{ value: 'b', alt: 'B' }] }],
  ['content=Hi&name=&mp-slug=&mp-syndicate-to[]=', { content: ['Hi'] }],
  ['like-of=https://example.com/', { 'like-of': ['https://example.com/'] }],
  ['location=geo:52.5,13.4;u=30', { location: ['geo:52.5,13.4;u=30'] }],
  [
    'checkin[type]=h-card&checkin[properties][name]=Cafe',
    { checkin: [{ type: ['h-card'], properties: { name: ['Cafe'] } }] },
  ],
])('reads the form %s', async (form, expected) => {
  const site = await openTestSite();
  const multipart = new FormData();
  for (const [name, value] of new URLSearchParams(form)) multipart.append(name, value);
  for (const body of [form, multipart]) {
    const {
      url,
      uid,
      published,
      visibility,
      'post-status': status,
      ...rest
    } = await site.source(await site.create(body));
    expect(JSON.stringify(Object.entries(rest).sort())).toBe(JSON.stringify(Object.entries(expected).sort()));
  }
});

test.each([
  [{ content: [{ html: '<p>Hi <b>there</b></p>' }] }],
  [{ content: [{ html: '<p>Hi</p>', value: 'Hi', lang: 'en' }, 'Second'] }],
  [{ content: [{ value: 'Hi' }] }],
  [{ content: ['---\ntitle: not front matter\n---\r\n  kept  \n'] }],
  [{ photo: [{ value: PHOTO, alt: 'Sea' }, PHOTO] }],
  [{ summary: ['Weighed'], weight: [{ type: ['h-measure'], properties: { num: [70.64], unit: ['kg'] } }] }],
])('gives back the JSON %j, also after an update', async (properties) => {
  const site = await openTestSite();
  const url = await site.create(properties);
  await site.update(url, { add: { category: ['a'] } });
  expect(await site.source(url)).toEqual(expect.objectContaining(properties));
});

test('takes a bare string for a list of one, and keeps the type', async () => {
  const site = await openTestSite();
  const response = await site.post({
    type: 'h-event',
    properties: { name: 'Picnic', url: 'https://example.com/' },
  });
  const { url } = await response.json();
  expect(await site.answer(`q=source&url=${url}`)).toMatchObject({
    type: ['h-event'],
    properties: { name: ['Picnic'], url: [url], uid: [1] },
  });
});

test('reads a form in the charset that it declares, and multipart fields with headers of their own', async () => {
  const site = await openTestSite();
  const send = async (type, body) => {
    const headers = { Authorization: `Bearer ${site.token}`, 'Content-Type': type };
    return site.source(
      (await site.get('micropub', { method: 'POST', headers, body })).headers.get('Location'),
    );
  };
  expect(
    (await send('application/x-www-form-urlencoded; charset=ISO-8859-1', 'content=caf%E9')).content,
  ).toEqual(['café']);
  const part =
    'Content-Disposition: form-data; name="content"\r\nContent-Type: text/plain\r\nContent-Transfer-Encoding: 8bit';
  expect(
    (await send('multipart/form-data; boundary=B', `--B\r\n${part}\r\n\r\ncafé\r\n--B--\r\n`)).content,
  ).toEqual(['café']);
});

test('gives concurrent creates different slugs', async () => {
  const site = await openTestSite();
  const urls = await Promise.all(
    Array.from({ length: 30 }, (_, i) => site.create({ content: [`a b c d e ${i}`] })),
  );
  expect(new Set(urls).size).toBe(30);
  for (const [i, url] of urls.entries()) expect((await site.source(url)).content).toEqual([`a b c d e ${i}`]);
});

test.each([
  ['content=x&mp-slug=Café Crème', /^cafe-creme$/],
  ['content=x&mp-slug=admin', /^admin-[a-z0-9]{4}$/],
  ['content=2024', /^2024-[a-z0-9]{4}$/],
  ['content=Body&name=IndieWeb: a title', /^indieweb-a-title$/],
  ['content=[Linked](https://example.com/) **words**', /^linked-words$/],
  ['content=今日は3時に&published=2024-05-01T09:30:15%2B09:00', /^20240501-093015$/],
])('names the note of %s', async (form, slug) => {
  const site = await openTestSite();
  expect((await site.create(form)).split('/').at(-1)).toMatch(slug);
});

const nested = (depth) => (depth ? [nested(depth - 1)] : 'x');

test.each([
  ['nothing at all', 'h=entry&content=', 400, /empty/],
  ['nothing but blanks', 'name=+&photo[value]=&photo[alt]=', 400, /empty/],
  ['a url without an action', 'url=https://example.com/', 400, /no action/],
  ['two visibilities', 'content=x&visibility=private&visibility=public', 400, /one value/],
  ['an unreadable date', 'content=x&published=yesterday', 400, /"yesterday" is not a readable date/],
  ['a path in a slug', 'content=x&mp-slug=../../x', 400, /is a path/],
  ['an unknown visibility', 'content=x&visibility=friends', 400, /visibility must be/],
  ['an unknown action', 'action=archive&url=x', 400, /action must be/],
  ['bytes that are no UTF-8', 'content=caf%E9', 400, /UTF-8/],
  ['JSON that is no object', [], 400, /must be an object/],
  ['content that is no text', { properties: { content: [{ x: 1 }] } }, 400, /content must be/],
  ['a large form', `content=${'x'.repeat(3 << 20)}`, 413, /2 MiB/],
  ['too many fields', 'a=b&'.repeat(2001), 400, /2000 values/],
  ['too many JSON values', { properties: { a: Array(2001).fill('x') } }, 400, /2000 values/],
  ['deep JSON', { properties: { a: nested(15) } }, 400, /16 levels/],
  ['a deep field', `a${'[b]'.repeat(16)}=x`, 400, /16 levels/],
])('refuses %s and stores nothing', async (_, body, status, cause) => {
  const site = await openTestSite();
  await expectRefusal(site.post(body), status, 'invalid_request', cause);
  expect((await site.answer('q=source')).items).toEqual([]);
  expect(await filesIn(join(site.dataPath, 'notes'))).toEqual([]);
  expect(site.logs.at(-1).msg).toMatch(cause);
});

test.each([
  ['application/json', '{"access_token": "secret", oops'],
  ['multipart/form-data; boundary=B', '--B\r\nbroken'],
  ['multipart/form-data', 'x'],
  ['text/csv', 'a,b'],
])('refuses a malformed body of type %s', async (type, body) => {
  const site = await openTestSite();
  const headers = { Authorization: `Bearer ${site.token}`, 'Content-Type': type };
  await expectRefusal(
    site.get('micropub', { method: 'POST', headers, body }),
    400,
    'invalid_request',
    /body/,
  );
  expect(JSON.stringify(site.logs)).not.toContain('secret');
});

test.each([
  'content=x&mp-visibility=private',
  'content=x&mp-post-status=draft',
  { properties: { content: ['x'] }, visibility: 'private' },
])('keeps the note of %j hidden', async (body) => {
  const site = await openTestSite();
  expect(await site.status((await (await site.post(body)).json()).url)).toBe(404);
});
