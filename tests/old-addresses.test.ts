import { expect, test } from 'vitest';
import { redirectOf } from './support/importing.js';
import { openTestSite } from './support/site.js';

const REDIRECTS = {
  'feed.xml':
    'feed feed/ rss/ rss.xml index.xml feed/rss2/ blog/index.xml posts/feed.xml blog/feed/ ?feed=rss2 feed.rss',
  'feed.atom':
    'atom.xml feed/atom/ feeds/posts/default feed/feed.xml blog/atom.xml feeds/all.atom.xml ?feed=atom',
  'feed.json': 'index.json feed/feed.json',
  'tag/open-source':
    'tags/open-source/ category/code/open-source/page/2/ search/label/Open%20Source blog/categories/opensource/ tags/open-source.html',
  'tag/open-source/feed.xml': 'tags/open-source/index.xml tag/open-source/feed/ tag/open-source/rss/',
  'tag/node.js': 'tags/nodejs/ tag/node-js/',
  'tag/%C3%BCber': 'tags/uber/ tag/ueber/',
  'archive/2019': '2019/ blog/2019/',
  'archive/2019/06': '2019/06/ 2019/6 2019/06/01/ 2019_06_01_archive.html 2019/06/page/2/',
  tags: 'categories/ tags.html',
  archive: 'archives/ blog/archives/',
  '': 'page/2/ page2/ blog/ posts/ index.html',
  'note/mill': 'notes/2019-06-01 notes/2019-06-01/ old/mill old/mill.html notes/mill notes/2019-06-01/amp/',
};

test.each(['/', '/site/'])('the usual addresses of other software lead to ours, at %s', async (path) => {
  const site = await openTestSite({}, { path });
  const { notes } = site.services;
  const input = { content: 'Mill', published: '2019-06-01', tags: ['Open Source', 'Node.js', 'Über'] };
  await notes.create(input, { aliases: ['/notes/2019-06-01/', '/old/mill.html'] });
  await notes.create(
    { content: 'Secret', published: '2018-01-01', tags: ['hidden'], visibility: 'private' },
    { aliases: ['/old/secret'] },
  );
  await site.text('');

  const expected = Object.entries(REDIRECTS).flatMap(([to, olds]) => olds.split(' ').map((old) => [old, to]));
  const found = [];
  for (const [old] of expected) found.push([old, await redirectOf(site, old)]);
  expect(found).toEqual(expected);
  for (const old of [
    'tags/hidden/',
    'tag/hidden/feed/',
    '2018/',
    'old/secret',
    'tag/none',
    'some/post/feed/',
    'archive/2018',
    'tags/%2F',
    'tags/...',
  ]) {
    expect([old, await site.status(old)]).toEqual([old, 404]);
  }
});
