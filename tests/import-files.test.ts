import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceTargets } from '#transfer/import/link-targets';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { quarters } from './support/images.js';
import { importInto, linesOf } from './support/importing.js';
import { openTestSite } from './support/site.js';
import { storedNotes } from './support/stored.js';
import { startWeb } from './support/web.js';

const png = (width) => quarters(width).png().toBuffer();

async function feedOf(items) {
  const path = join(await folderWith({}), 'feed.json');
  const toItem = ([url, html]) => ({
    id: url,
    url,
    content_html: html,
    date_published: '2020-01-01T00:00:00Z',
  });
  await writeFile(path, JSON.stringify({ items: Object.entries(items).map(toItem) }));
  return path;
}

test.each([
  ['![a](a.png "Title") [b](<b c.pdf>) ![[x]](my photo.png)', ['!a.png', 'b c.pdf', '!my photo.png']],
  ['[![a](a.png)](a(1).png)\n\n[ref]: r.jpg\n[^note]: words', ['!a.png', 'a(1).png', '!r.jpg']],
  ['<img alt="a > b" src=\'a.png?x=1&amp;y\'> <A HREF=b.html>', ['!a.png?x=1&y', 'b.html']],
  ['```\n![](code.png)\n  ```\n![](after.png)\n\n```\n```', ['!after.png']],
  ['~~~\n![](code.png)\n~~~\n\n    ![](indented.png)\n\n``![](`span.png)`` ![](shown.png)', ['!shown.png']],
  ['- item\n\n  ```\n  ![](code.png)\n  ```\n\n    ![](listed.png)', ['!listed.png']],
])('finds the addresses in %j, and none in code', (content, expected) => {
  const found = [];
  const result = replaceTargets(
    content,
    'markdown',
    ({ address, isShown }) => void found.push((isShown ? '!' : '') + address),
  );
  expect([found, result]).toEqual([expected, content]);
});

test('pictures come from a copy of the uploads, at their full size', async () => {
  const site = await openTestSite();
  const uploads = await folderWith({
    '2020/01/mill.png': await png(100),
    '2020/01/mill-30x20.png': await png(30),
  });
  const html =
    '<img src="http://www.old.example/wp-content/uploads/2020/01/mill-30x20.png"><img src="/lost.png">';
  const feed = await feedOf({ 'https://old.example/mill/': html });

  expect(linesOf(await importInto(site, feed), /Missing/)).toEqual([
    expect.stringMatching(/mill-30x20.*still on the old site/),
  ]);
  const report = await importInto(site, feed, { uploads, update: true });
  expect(linesOf(report, /Missing/)).toEqual([expect.not.stringContaining('mill-30x20')]);
  const [file] = await site.services.media.list();
  expect(file.width).toBe(100);
  expect((await storedNotes(site)).mill.content).toBe(
    `<img src="${site.url}media/${file.path}"><img src="https://old.example/lost.png">`,
  );
});

test('pictures are fetched only when asked, only from the old host, and each once', async () => {
  const large = Buffer.concat([await png(40), Buffer.alloc(3e6)]);
  const old = await startWeb({
    '/a.png': { body: large, headers: { 'content-type': 'image/png' } },
    '/page.png': '<h1>Parked</h1>',
    '/down.png': () => undefined,
  });
  const other = await startWeb();
  const pictures = ['/a.png', '/page.png', '/down.png', '/none.png', `${other.url}b.png`].map(
    (src) => `<img src="${src}">`,
  );
  const feed = await feedOf({ [`${old.url}one`]: pictures.join(''), [`${old.url}two`]: pictures[0] });
  const site = await openTestSite();
  await importInto(site, feed, { fetchMedia: true, dryRun: true });
  await importInto(await openTestSite(), feed);
  expect(old.requests).toEqual([]);

  const report = await importInto(site, feed, { fetchMedia: true });
  expect(report).toMatchObject({ added: 2, failed: 0 });
  expect(linesOf(report, /Missing/)).toEqual([
    expect.stringMatching(/a page instead.*could not be reached.*answered 404/),
  ]);
  expect((await storedNotes(site)).two.content).toContain(`${site.url}media/`);
  expect(old.requests.filter(({ path }) => path === '/a.png')).toHaveLength(1);
  expect(other.requests).toEqual([]);
});

test.each(['/', '/blog/'])(
  'links between posts lead to this site at %s, and others to the old one',
  async (path) => {
    const site = await openTestSite({}, { path });
    const hrefs = ['../later/#end', 'http://www.old.example/2020/later/', '/2020/later', '/shop/', '#top'];
    const html = hrefs.map((href) => `<a href="${href}">link</a>`).join('');
    await importInto(
      site,
      await feedOf({ 'https://old.example/2020/first/': html, 'https://old.example/2020/later/': 'Later' }),
    );

    const links = [...(await site.text('note/first')).matchAll(/href="([^"]+)">link/g)].map(
      ([, href]) => href,
    );
    for (const link of links.slice(0, 3))
      expect((await site.get(link)).headers.get('Location')).toBe(`${site.url}note/later`);
    expect(links[0]).toMatch(/#end$/);
    expect(links[3]).toBe('https://old.example/shop/');
  },
);

test('names an old address that one of the site’s own pages has', async () => {
  const report = await importInto(
    await openTestSite(),
    await feedOf({ 'https://old.example/photos/': 'Mine' }),
  );
  expect(linesOf(report, /addresses/)).toEqual([
    expect.stringContaining("/photos/ is one of this site's own pages"),
  ]);
});
