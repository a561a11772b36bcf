import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import jsQR from 'jsqr';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { ownerOf, visitorOf } from './support/visitor.js';

async function ownedSite(settings, options) {
  const site = await openTestSite(settings, options);
  return { site, owner: await ownerOf(site) };
}

const cardOf = async (site) => (await site.microformats('')).items[0].properties;
const menuOf = (html) =>
  [...(/<nav aria-label="Site">(.*?)<\/nav>/.exec(html)?.[1] ?? '').matchAll(/>([^<]+)<\/a>/g)].map(
    ([, label]) => label,
  );
const stylesOf = async (site, html) => {
  const paths = [...html.matchAll(/rel="stylesheet" href="([^"]+)"/g)].map(([, path]) => path);
  return (await Promise.all(paths.map((path) => site.text(new URL(path, site.url).href)))).join('');
};

test('the first sign-in leads through setting up, and later ones do not', async () => {
  const site = await openTestSite();
  const signIn = async (visitor) => {
    const response = await visitor.submit(
      'auth/link',
      new URL(await site.services.loginLinks.create()).searchParams,
    );
    return response.headers.get('Location');
  };
  const owner = visitorOf(site);
  expect(await signIn(owner)).toBe(`${site.url}admin/welcome`);

  const fields = { name: 'Mill Notes', author: 'Miller', timezone: 'Asia/Tokyo' };
  const refused = await owner.submit(
    'admin/welcome',
    formOf(...Object.entries(fields), ['file', Buffer.from('no picture')]),
  );
  expect(refused.status).toBe(400);
  expect(await refused.text()).toContain('value="Miller"');
  await owner.submit(
    'admin/welcome',
    formOf(...Object.entries(fields), ['file', await quarters().png().toBuffer()]),
  );
  expect(await cardOf(site)).toMatchObject({ name: ['Miller'], photo: [expect.anything()] });
  expect(await site.text('')).toContain('<title>Mill Notes</title>');

  await owner.submit('admin/logout');
  expect(await signIn(owner)).toBe(`${site.url}admin`);
  expect((await owner.submit('admin/welcome/sign-in', { password: 'short' })).status).toBe(400);
  await owner.submit('admin/welcome/sign-in', { password: 'a long password' });
  expect(await site.services.password.matches('a long password')).toBe(true);
});

test('saved settings show at once in cached pages, feeds and new posts, and outlast a restart', async () => {
  const { site, owner } = await ownedSite();
  for (const path of ['', 'feed.json', 'manifest.webmanifest']) await site.text(path);
  await owner.submit('admin/site', {
    name: 'Tea & <b>',
    description: 'Leaves',
    language: 'de',
    timezone: 'Asia/Kolkata',
  });

  expect(await site.text('')).toMatch(/<html lang="de">.*<title>Tea &amp; &lt;b><\/title>.*Archiv</s);
  expect(JSON.parse(await site.text('feed.json'))).toMatchObject({
    title: 'Tea & <b>',
    description: 'Leaves',
    language: 'de',
  });
  expect(JSON.parse(await site.text('manifest.webmanifest')).name).toBe('Tea & <b>');
  await site.create('content=Now');
  expect((await site.services.notes.as('owner').find('now')).published).toMatch(/\+05:30$/);
  await owner.submit('admin/new', { content: 'Then', published: '2020-01-01T10:00', status: 'published' });
  expect((await site.services.notes.as('owner').find('then')).published).toBe('2020-01-01T10:00:00+05:30');

  await owner.submit('admin/site', { description: '' });
  await site.close();
  const again = await openTestSite({ DATA_PATH: site.dataPath });
  expect(again.services.settings).toMatchObject({ name: 'Tea & <b>', description: 'Notes and articles' });
});

test.each(['hybrid', 'files'])('a date in a file is read in the saved time zone, on %s', async (STORAGE) => {
  const { site, owner } = await ownedSite({ STORAGE });
  await owner.submit('admin/site', { timezone: 'Asia/Tokyo' });
  const path = join(site.dataPath, 'notes/walk.md');
  await mkdir(join(site.dataPath, 'notes'), { recursive: true });
  await writeFile(path, '---\ndate: 2020-01-01 10:00\n---\nWalk');
  const dateOn = async ({ services }) => (await services.notes.as('owner').list()).notes[0]?.published;
  await expect.poll(() => dateOn(site), { timeout: 20_000 }).toBe('2020-01-01T10:00:00+09:00');

  await site.close();
  await writeFile(path, (await readFile(path, 'utf8')).replace(/^date: .*/m, 'date: 2021-01-01 10:00'));
  const again = await openTestSite({ STORAGE, DATA_PATH: site.dataPath });
  await expect.poll(() => dateOn(again), { timeout: 20_000 }).toBe('2021-01-01T10:00:00+09:00');
});

test('another node follows, also when it only takes posts', async () => {
  const { site, owner } = await ownedSite({ STORAGE: 'sqlite' });
  const other = await openTestSite({ STORAGE: 'sqlite', DATA_PATH: site.dataPath });
  await other.text('');
  await owner.submit('admin/site', { name: 'Both', timezone: 'Asia/Tokyo', css: 'h1 { rotate: 1deg }' });
  const offsetOfNewPost = async () => {
    const slug = (await other.create('content=Here')).split('/').at(-1);
    return (await other.services.notes.as('owner').find(slug)).published.slice(-6);
  };
  await expect.poll(offsetOfNewPost, { timeout: 10_000 }).toBe('+09:00');
  const html = await other.text('');
  expect(html).toContain('<title>Both</title>');
  expect(await stylesOf(other, html)).toContain('rotate: 1deg');
});

test('a value from the environment wins, and shows as fixed', async () => {
  const { site, owner } = await ownedSite();
  await owner.submit('admin/site', { name: 'Saved', links: 'example.org/saved' });
  await owner.submit('admin/settings/profile', { name: 'Saved author' });
  await site.close();

  const environment = {
    SITE_NAME: 'Set',
    SITE_AUTHOR: 'Set author',
    SITE_LINKS: 'me=mailto:set@example.org',
  };
  const fixed = await ownedSite({ ...environment, DATA_PATH: site.dataPath });
  await fixed.owner.submit('admin/site', { name: 'Sent anyway', description: 'Open' });
  expect(await fixed.site.text('')).toContain('<title>Set</title>');
  expect(await cardOf(fixed.site)).toMatchObject({ name: ['Set author'], note: ['Open'] });
  expect((await fixed.site.microformats('')).rels.me).toEqual(['mailto:set@example.org']);
  expect(await fixed.owner.text('admin/site')).toMatch(
    /value="Set"[^>]* disabled.*?Fixed by <code>SITE_NAME/,
  );
  expect(await fixed.owner.text('admin/settings')).toContain('Fixed by <code>SITE_AUTHOR');
  await fixed.site.close();

  expect((await openTestSite({ DATA_PATH: site.dataPath })).services.settings.name).toBe('Saved');
});

test.each([
  [{ language: 'Klingonish!' }, 'The language must be'],
  [{ timezone: 'Mars/Olympus' }, 'The time zone must be'],
  [{ links: 'javascript:alert(1)' }, 'neither a web address'],
  [{ accent: 'red; } body { display: none' }, 'The colour must be'],
  [{ description: 'x'.repeat(501) }, 'limit of 500'],
])('refuses %j, saves nothing and keeps what was typed', async (fields, message) => {
  const { site, owner } = await ownedSite();
  const response = await owner.submit('admin/site', { name: 'Typed name', ...fields });
  expect(response.status).toBe(400);
  expect(await response.text()).toMatch(new RegExp(`${message}.*value="Typed name"`, 's'));
  expect(site.services.settings.name).toBe('My site');
});

test('only the owner can change the site', async () => {
  const site = await openTestSite();
  for (const path of ['site', 'welcome', 'welcome/sign-in', 'settings/device']) {
    const response = await visitorOf(site).submit(`admin/${path}`, {
      name: 'Mine',
      password: 'a long password',
    });
    expect(response.headers.get('Location')).toBe(`${site.url}admin/login`);
  }
  expect(site.services.settings.name).toBe('My site');
});

test('links to profiles and an e-mail address with rel=me, however they are typed', async () => {
  const { site, owner } = await ownedSite();
  await owner.submit('admin/site', {
    links: 'https://example.org/@ann\r\n\r\nexample.com/ann, @ann@social.example\nann@example.org,',
  });
  expect((await site.microformats('')).rels.me).toEqual([
    'https://example.org/@ann',
    'https://example.com/ann',
    'https://social.example/@ann',
    'mailto:ann@example.org',
  ]);
  expect((await cardOf(site)).email).toEqual(['mailto:ann@example.org']);
});

test('the bio is safe Markdown, and saving the profile stores no placeholder', async () => {
  const { site, owner } = await ownedSite();
  expect(await owner.text('admin/settings')).not.toContain('value="Site owner"');
  await owner.submit('admin/settings/profile', {
    name: 'Site owner',
    bio: 'I *mill* [flour](/about).<script>go()</script>',
  });
  expect(await site.text('')).toContain(`<p>I <em>mill</em> <a href="${site.url}about">flour</a>.</p>`);
  expect(JSON.stringify(await site.services.storage.records('site').get('profile'))).not.toContain(
    'Site owner',
  );
});

test('a photo stays when the profile is saved again, until it is removed', async () => {
  const { site, owner } = await ownedSite();
  await owner.submit('admin/settings/profile', formOf(['file', await quarters().png().toBuffer()]));
  await owner.submit('admin/settings/profile', formOf(['name', 'Ann']));
  expect(await cardOf(site)).toMatchObject({ name: ['Ann'], photo: [expect.anything()] });
  await owner.submit('admin/settings/profile', formOf(['photo', '']));
  expect((await cardOf(site)).photo).toBeUndefined();
});

test('the menu has public pages, in the order and with the links that the owner chose', async () => {
  const { site, owner } = await ownedSite({}, { path: '/blog/' });
  const { notes } = site.services;
  const about = await notes.create({ title: 'About', content: 'Me', page: true });
  await notes.create({ title: 'Secret', content: 'Me', page: true, visibility: 'private' });
  expect(menuOf(await site.text('tags'))).toEqual(['About', 'Archive', 'Tags', 'Photos', 'Search']);

  const rows = [
    [`page:${about.id}`],
    ['archive'],
    ['tags'],
    ['photos'],
    ['search'],
    ['', 'Walks', '/blog/tag/walks'],
    [''],
  ];
  const form = rows.flatMap(([place, label = '', url = '']) => Object.entries({ place, label, url }));
  await owner.submit('admin/site', [...form, ['show', '0'], ['show', '1'], ['up', '1']]);
  await notes.create({ title: 'Now', content: 'Me', page: true });
  const html = await site.text('tags');
  expect(menuOf(html)).toEqual(['Archive', 'About', 'Walks', 'Now']);
  expect(html).toContain(`href="${site.url}tag/walks"`);

  await notes.update(about.id, { status: 'draft' });
  expect(menuOf(await site.text('tags'))).toEqual(['Archive', 'Walks', 'Now']);
  const refused = await owner.submit('admin/site', { place: '', label: 'Run', url: 'javascript:go()' });
  expect(refused.status).toBe(400);
  expect(await refused.text()).toContain('value="Run"');
});

test('an accent colour stays readable, and custom CSS cannot hide the admin', async () => {
  const { site, owner } = await ownedSite();
  await owner.submit('admin/site', { accent: '#FFFF00', css: 'body { display: none }' });
  const styles = await stylesOf(site, await site.text(''));
  expect(styles).toMatch(/--accent: #6.6.00|--accent: #7.7.00/);
  expect(styles).toContain('--accent: #ffff00');
  expect(styles).toContain('body { display: none }');
  expect(await stylesOf(site, await owner.text('admin/site'))).not.toContain('body { display: none }');

  await owner.submit('admin/site', { accent: '#ffff00', 'default-accent': 'yes' });
  expect(await stylesOf(site, await site.text(''))).not.toContain('#ffff00');
});

test('a QR code signs a second device in, once', async () => {
  const { site, owner } = await ownedSite();
  const response = await owner.submit('admin/settings/device');
  expect(response.headers.get('Cache-Control')).toContain('no-store');
  const svg = Buffer.from(/base64,([^"]+)/.exec(await response.text())[1], 'base64');
  const pixels = await sharp(svg).resize(400).ensureAlpha().raw().toBuffer();
  const link = new URL(jsQR(new Uint8ClampedArray(pixels), 400, 400).data);

  const [phone, onlooker] = [visitorOf(site), visitorOf(site)];
  for (const device of [phone, onlooker]) await device.submit(link.origin + link.pathname, link.searchParams);
  expect([await phone.isIn(), await onlooker.isIn()]).toEqual([true, false]);
});

test('the manifest has icons that load, and a share target in the editor', async () => {
  const site = await openTestSite({}, { path: '/blog/' });
  expect(await site.text('')).toContain('<link rel="manifest" href="/blog/manifest.webmanifest"');
  const manifest = JSON.parse(await site.text('manifest.webmanifest'));
  expect(manifest).toMatchObject({ scope: site.url, share_target: { action: `${site.url}admin/new` } });
  for (const { src, sizes } of manifest.icons) {
    const { width, height } = await sharp(
      await (await site.get(new URL(src, site.url).href)).arrayBuffer(),
    ).metadata();
    expect(`${width}x${height}`).toBe(sizes);
  }
});

test('the owner has a Write button on every page, and it never reaches a visitor', async () => {
  const { site, owner } = await ownedSite();
  await site.create('content=Hello&category=a');
  for (const path of ['', 'note/hello', 'tags', 'tag/a', 'archive', 'photos', 'search?q=hello', 'nowhere']) {
    expect(await owner.text(path)).toContain('class="write"');
    expect(await site.text(path)).not.toContain('class="write"');
  }
});
