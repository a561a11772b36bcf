import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';
import { parseXml } from './support/xml.js';

const entriesOf = ({ items }) => items.find(({ type }) => type[0] === 'h-feed').children ?? [];

test('marks a note up with microformats, on its page and in the feed of the home page', async () => {
  const site = await openTestSite({ SITE_AUTHOR: 'Site <owner>' });
  const photo = { value: 'https://photos.example/a.jpg', alt: 'A "quiet" <sea>' };
  const properties = {
    name: ['A <title>'],
    category: ['Open Source'],
    photo: [photo],
    published: ['2020-04-13T23:08:00+01:00'],
  };
  const url = await site.create({ ...properties, content: ['One\ntwo, ~~three~~'] });

  const home = await site.microformats('');
  for (const entry of [(await site.microformats(url)).items[0], entriesOf(home)[0]]) {
    expect(entry.properties).toMatchObject({
      ...properties,
      url: [url],
      content: [{ html: '<p>One<br>\ntwo, <s>three</s></p>' }],
      author: [{ type: ['h-card'], properties: { name: ['Site <owner>'], url: [site.url] } }],
    });
  }
  expect(home.items[0]).toMatchObject({ type: ['h-card'], properties: { url: [site.url], uid: [site.url] } });
  expect(await site.text(url)).toMatch(/Apr 13, 2020, 11:08.PM/);
});

test('pages through all notes and back', async () => {
  const site = await openTestSite();
  for (let i = 0; i < 45; i++) await site.create(`content=Note ${i}`);
  const pages = [await site.microformats('')];
  while (pages.at(-1).rels.next) pages.push(await site.microformats(pages.at(-1).rels.next[0]));
  const texts = pages.flatMap(entriesOf).map(({ properties }) => properties.content[0].value);
  expect(texts).toEqual(Array.from({ length: 45 }, (_, i) => `Note ${44 - i}`));
  expect(entriesOf(await site.microformats(pages[2].rels.prev[0]))).toEqual(entriesOf(pages[1]));
});

test.each([
  ['post-status=draft', 404],
  ['visibility=private', 404],
  ['published=2999-01-01', 404],
  ['visibility=unlisted', 200],
])('keeps a note with %s out of lists', async (form, status) => {
  const site = await openTestSite();
  expect(await site.status(await site.create(`content=Hidden words&${form}`))).toBe(status);
  for (const path of ['', 'feed.xml']) expect(await site.text(path)).not.toMatch(/hidden.words/i);
  expect(await site.status('note/1')).toBe(404);
});

test('keeps script in a note from running in a page or a feed', async () => {
  const site = await openTestSite();
  const html =
    '<script>go()</script><img src=x onerror=go()><a href="javascript:go()">a</a><iframe src="javascript:go()"></iframe>';
  // Micropub would refuse this photo, but a file can hold it.
  await site.services.notes.create({
    content: html,
    format: 'html',
    properties: { photo: ['javascript:go()'], name: ['<script>'], category: ['"><script>'] },
  });
  await site.create({ content: [`${html}\n\n[b](javascript:go())`] });
  const descriptions = parseXml(await site.text('feed.xml'))('description').map(({ text }) => text);
  for (const page of [await site.text(''), ...descriptions])
    expect(page).not.toMatch(/<script|<iframe|<[^>]*(onerror|="javascript:)/);
});

test('serves the latest 50 as RSS with absolute URLs and no invented titles', async () => {
  const site = await openTestSite();
  for (let i = 0; i < 51; i++) await site.create(`content=[up](/about) ${i}`);
  const response = await site.get('feed.xml');
  const items = parseXml(await response.text())('item');
  expect(items).toHaveLength(50);
  expect(items[0].all('title')).toEqual([]);
  expect(items[0].all('description')[0].text).toContain(`<a href="${site.url}about">up</a> 50`);
  expect(response.headers.get('Cache-Control')).toBe('public, max-age=300');

  const again = () => site.get('feed.xml', { headers: { 'If-None-Match': response.headers.get('ETag') } });
  site.advance(60_000);
  expect((await again()).status).toBe(304);
  await site.create('content=News');
  expect((await again()).status).toBe(200);
});

test('runs under a sub-path, and advertises its links in the head and the header', async () => {
  const site = await openTestSite(
    { SITE_LINKS: 'me=https://social.example/@a,b, me=https://code.example/' },
    { path: '/blog/' },
  );
  const url = await site.create('content=Hi');
  expect(url).toBe(`${site.url}note/hi`);
  expect((await site.get('notes/hi')).headers.get('Location')).toBe(url);
  const { rels } = await site.microformats('/blog');
  expect(rels).toMatchObject({
    micropub: [`${site.url}micropub`],
    me: ['https://social.example/@a,b', 'https://code.example/'],
  });
  expect(await site.status(rels.stylesheet[0])).toBe(200);
  const { headers } = await site.get('');
  expect(headers.get('Link')).toContain(`<${site.url}micropub>; rel="micropub"`);
  expect(headers.get('Content-Security-Policy')).toContain("script-src 'self'");
  for (const outside of ['/', '/note/hi', '/blogger']) expect(await site.status(outside)).toBe(404);
});

test('refuses a proxied request during a local trial', async () => {
  const site = await openTestSite();
  const response = await site.get('', { headers: { 'X-Forwarded-For': '192.0.2.1' } });
  expect([response.status, await response.text()]).toEqual([403, expect.stringContaining('Set SITE_URL')]);
});

test.each([
  ['notes', /notes folder/],
  ['starpunk.db', /database/],
])('reports ill health without %s', async (name, reason) => {
  const site = await openTestSite();
  expect(await site.status('health')).toBe(200);
  await rm(join(site.dataPath, name), { recursive: true });
  if (name !== 'notes') expect((await site.post('content=Hi')).status).toBe(503);
  const response = await site.get('health');
  expect([response.status, (await response.json()).reason]).toEqual([503, expect.stringMatching(reason)]);
});
