import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileWith, siteFrom, zipWith } from './support/exports.js';
import { folderWith } from './support/folders.js';
import { quarters } from './support/images.js';

const jpeg = await quarters().jpeg().toBuffer();
const bytes = (text) => Buffer.from(text.padEnd(64, '\0'), 'latin1');
const FEED = '<rss><channel><item><title>From the feed</title></item></channel></rss>';

test.each([
  ['a PDF', () => fileWith('%PDF-1.4\n1 0 obj\n')],
  ['a PDF', () => zipWith({ 'a.pdf': '%PDF-1.4\n1 0 obj\n' })],
  ['a picture (jpg)', () => fileWith(jpeg)],
  ['type 7z', () => fileWith(bytes('7z\xbc\xaf\x27\x1c'))],
  ['type rar', () => fileWith(bytes('Rar!\x1a\x07\x01\0'))],
  ['an SQL dump', () => fileWith(gzipSync('-- MySQL dump 10.13\nCREATE TABLE a (b int);'), 'a.sql.gz')],
  [
    'a Word document',
    () => zipWith({ '[Content_Types].xml': '<Types/>', 'word/document.xml': '<w:document/>' }, 'a.docx'),
  ],
  ['an HTML page', () => fileWith('<!DOCTYPE html><html><p>Hello')],
  ['<opml>', () => fileWith('<?xml version="1.0"?><opml></opml>')],
  ['JSON, but no feed', () => fileWith('{"name": "a"}')],
  ['JSON, but no feed', () => fileWith('[1]')],
  ['a table', () => fileWith('email,plan\nreader@mail.example,free\n')],
  ['a part of a Twitter archive', () => fileWith('window.YTD.direct_messages.part0 = []')],
  [
    'Medium',
    () => zipWith({ 'README.html': '<html>', 'posts/2020-01-02_Hello-0123456789ab.html': '<html>' }),
  ],
  ['Instagram', () => zipWith({ 'your_instagram_activity/content/posts_1.json': '[]', 'a/b.json': '{}' })],
  ['Facebook', () => zipWith({ 'your_facebook_activity/posts/your_posts_1.json': '[]', 'a/b.json': '{}' })],
  ['Tumblr', () => zipWith({ 'posts.zip': '', 'media/a.jpg': jpeg })],
  ['an empty file', () => fileWith('')],
  ['an unknown kind', () => fileWith(bytes('\x01\x02\x81\x8d'))],
  ['several feeds', () => folderWith({ 'a.xml': FEED, 'b.xml': FEED })],
])('says that it was given %s', async (what, make) => {
  await expect(siteFrom(make())).rejects.toThrow(what);
});

test("reads a site's Markdown, and not the feed or the export that lies beside it", async () => {
  const files = {
    'feed.xml': FEED,
    'outbox.json': '{"orderedItems": []}',
    'content/posts/hello.md': 'Hello',
  };
  expect(Object.keys((await siteFrom(folderWith(files))).notes)).toEqual(['hello']);
});

test('reads the one feed in a zip', async () => {
  const { notes } = await siteFrom(zipWith({ 'README.md': 'My backup', 'feed.xml': FEED }));
  expect(Object.keys(notes)).toEqual(['from-the-feed']);
});
