import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { longArticle } from './support/long-article.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { ownerOf } from './support/visitor.js';

const feedItems = async (site) => JSON.parse(await site.text('feed.json')).items;
const timesIn = (html, text) => html.slice(html.indexOf('<body')).split(text).length - 1;

async function upload(site, bytes) {
  const response = await site.post(formOf(['file', bytes]), site.token, 'micropub/media');
  return response.headers.get('Location');
}

test('an article reads the same on its page, in the feeds, in the preview and in the static build', async () => {
  const site = await openTestSite();
  const content = longArticle(await upload(site, await quarters(1200, 800).jpeg().toBuffer()));
  const url = await site.create({ content: [content] });
  const folder = await temporaryFolder();
  await command(site, ['build', folder]);
  const preview = await (await ownerOf(site)).submit('admin/preview', { content });
  const pages = [
    await site.text(url),
    (await preview.json()).html,
    await readFile(join(folder, 'note/a-walk-along-the-river/index.html'), 'utf8'),
  ];
  const [item] = await feedItems(site);
  for (const html of [...pages, item.content_html]) {
    for (const part of [
      '<mark>',
      '<figcaption>',
      '<msqrt>',
      '<dt>',
      'callout-note',
      'church clock',
      'checkbox',
    ]) {
      expect(html).toContain(part);
    }
    expect(html).not.toContain('color: red');
  }
  for (const html of pages) expect(html).toMatch(/srcset=.*hljs-keyword.*video-player/s);
  expect(await readFile(join(folder, 'static/video.js'), 'utf8')).toContain('iframe');
  expect((await site.source(url)).content).toEqual([content]);
});

test('two notes in one list keep their footnotes apart', async () => {
  const site = await openTestSite();
  for (const word of ['One', 'Two'])
    await site.create({ content: [`${word}[^1]\n\n## Part\n\n[^1]: Ibid.`] });
  const home = await site.text('');
  const ids = [...home.matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
  expect(new Set(ids).size).toBe(6);
  for (const [, target] of home.matchAll(/ href="#([^"]+)"/g)) expect(ids).toContain(target);
});

describe('a title', () => {
  test.each([
    [{ content: ['# The walk\n\nWe set out.'] }],
    [{ content: ['<style>p {}</style>\n\n# The walk\n\nWe set out.'] }],
    [{ content: ['The walk\n========\n\nWe set out.'] }],
    [{ content: [{ html: '<div><h1>The <i>walk</i></h1><p>We set out.</p></div>' }] }],
    [{ name: ['The walk'], content: ['## The Walk\n\nWe set out.'] }],
    [{ name: ['The walk'], content: ['**The walk**\nWe set out.'] }],
    [{ content: [`# The walk\n\nWe set out.${' Far.'.repeat(600)}`] }],
  ])('shows once: %#', async (properties) => {
    const site = await openTestSite();
    const url = await site.create(properties);
    expect(url).toBe(`${site.url}note/the-walk`);
    for (const path of [url, '']) {
      const html = await site.text(path);
      expect([timesIn(html.toLowerCase(), ' walk<'), timesIn(html, 'We set out.')]).toEqual([1, 1]);
    }
    const [{ title, content_html }] = await feedItems(site);
    expect([title, /walk/i.test(content_html)]).toEqual(['The walk', false]);
    expect((await (await site.get('api/notes/the-walk')).json()).html).toMatch(/walk/i);
  });

  test.each([
    [{ name: ['Another'], content: ['# The walk\n\nWords'] }],
    [{ content: ['## The walk\n\nWords'] }],
    [{ content: ['# [The walk](/tags)\n\nWords'] }],
  ])('is not taken from the text of %j', async (properties) => {
    const site = await openTestSite();
    await site.create(properties);
    expect((await feedItems(site))[0].content_html).toContain('The walk');
  });
});

describe('a slug', () => {
  test.each([
    ['मेरी यात्रा', 'मेरी-यात्रा'],
    ['東京の旅 2024', '東京の旅-2024'],
    ['東京-Trip', '東京-trip'],
    ['がっこう'.normalize('NFD'), 'がっこう'],
    ['旅'.repeat(200), '旅'.repeat(60)],
    ['Crème', 'creme'],
  ])('that was chosen as %s is kept', async (wish, slug) => {
    const site = await openTestSite();
    const url = await site.create({ content: ['Words'], 'mp-slug': [wish] });
    expect(url).toBe(`${site.url}note/${encodeURIComponent(slug)}`);
    await site.update(url, { replace: { content: ['New words'] } });
    expect(await site.text(url)).toContain('New words');
    expect((await site.get(url.replace('/note/', '/notes/'))).headers.get('Location')).toBe(url);
    expect(await site.status(await site.create({ content: ['Twin'], 'mp-slug': [wish] }))).toBe(200);
  });

  test('comes from the summary if there is no text', async () => {
    const site = await openTestSite();
    expect(await site.create('summary=Only a summary')).toBe(`${site.url}note/only-a-summary`);
  });
});

test('line-breaks: false in the front matter joins lines, and outlasts an edit by an app', async () => {
  const site = await openTestSite({ STORAGE: 'files' });
  const url = await site.create({ content: ['One\ntwo'], 'mp-slug': ['a'], published: ['2024-05-01'] });
  const path = join(site.dataPath, 'notes/2024/05/a.md');
  const edit = async (from, to) => {
    await writeFile(path, (await readFile(path, 'utf8')).replace(from, to));
    await site.services.folderSync.scan();
  };
  await edit('slug:', 'line-breaks: false\nslug:');
  await site.update(url, { replace: { content: ['Three\nfour'] } });
  expect(await site.text(url)).toContain('<p>Three\nfour</p>');
  await edit('line-breaks: false\n', '');
  expect(await site.text(url)).toContain('<p>Three<br>\nfour</p>');
});

test('avatars and thumbnails are small copies, and /photos leads to each public photo post', async () => {
  const site = await openTestSite();
  const photo = await upload(site, await quarters(2000, 1500).jpeg().toBuffer());
  await site.services.profile.set({ name: 'Me', photo, bio: '' });
  const url = await site.create({ photo: [{ value: photo, alt: 'Colours' }] });
  await site.create({ photo: [photo], visibility: ['private'] });
  const plain = await site.create('content=No picture');
  const [{ copies }] = await site.services.media.list();
  const small = `${site.url}media/${copies[0].path}`;
  expect(
    (await site.microformats('photos')).items[0].children.map(({ properties }) => properties),
  ).toMatchObject([{ url: [url], photo: [{ value: small, alt: 'Colours' }] }]);
  const editor = await (await ownerOf(site)).text('admin/edit/1');
  for (const html of [await site.text(''), await site.text(plain), editor])
    expect(html).toContain(`src="${small}"`);
  expect(await site.text(url)).toContain(`<a class="full-size" href="${photo}">`);
});

test('an uploaded SVG is a picture, without its script', async () => {
  const site = await openTestSite();
  const svg =
    '<?xml version="1.0"?>\n<!-- Mine -->\n<svg onload="go()"><script>go()</script><circle r="1"/></svg>';
  const response = await site.get(await upload(site, Buffer.from(svg)));
  expect(response.headers.get('Content-Type')).toBe('image/svg+xml');
  expect(response.headers.get('Content-Security-Policy')).toContain('sandbox');
  expect(await response.text()).toMatch(/^<svg xmlns="[^>]+><circle r="1"><\/circle><\/svg>$/);
});

test('an uploaded SVG keeps its letters and its entities', async () => {
  const site = await openTestSite();
  const svg =
    '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE svg [<!ENTITY a "fill:red">]><svg><text style="&a;">Grüße</text></svg>';
  expect(await site.text(await upload(site, Buffer.from(svg, 'latin1')))).toContain('"fill:red">Grüße<');
});

test('a long note is shown whole, and found by its last word', async () => {
  const site = await openTestSite();
  const url = await site.create({
    content: [`${'| a | b |\n|-|-|\n'}${'| 1 | 2 |\n'.repeat(3000)}\nLast zebra`],
  });
  expect(timesIn(await site.text(url), '<tr>')).toBe(3001);
  expect(await site.text('search?q=zebra')).toContain('<mark>zebra</mark>');
  expect(site.logs.filter(({ level }) => level >= 40)).toEqual([]);
});

test('a feed that would grow too large shows its longest notes as their opening', async () => {
  const site = await openTestSite();
  for (const length of [600_000, 500_000]) await site.create({ content: ['word '.repeat(length / 5)] });
  const [shorter, longer] = await feedItems(site);
  expect(shorter.content_html.length).toBeGreaterThan(500_000);
  expect(longer.content_html).toMatch(/^<p[^>]*>word .{300,330}<\/p><p><a href="[^"]+">Keep reading/);
});
