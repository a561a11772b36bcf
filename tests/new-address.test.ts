import { cp } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { ConnectedSite, EVERYWHERE, HOME, NEW_HOME } from './support/connected-site.js';
import { temporaryFolder } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { ownerOf } from './support/visitor.js';
import { settled, startWeb } from './support/web.js';

/** A copy of a site's data, started at another address, on which one post has been hidden and one written. */
async function trial() {
  const blog = await ConnectedSite.open();
  const { id } = await blog.post('early');
  await blog.idle();
  await blog.stop();
  const before = structuredClone([blog.world.state, blog.world.otherSites.mentions]);
  const DATA_PATH = await temporaryFolder();
  await cp(blog.settings.DATA_PATH, DATA_PATH, { recursive: true });
  await blog.start({ DATA_PATH, SITE_URL: NEW_HOME });
  await blog.site.services.notes.delete(id);
  await blog.post('trial');
  await blog.idle();
  return {
    blog,
    expectNothingSent: () => expect([blog.world.state, blog.world.otherSites.mentions]).toEqual(before),
  };
}

test('at a new address nothing goes out, also after a restart, until the owner says resume', async () => {
  const { blog, expectNothingSent } = await trial();
  await blog.start();
  await blog.idle();
  expect(blog.site.logs.map(({ msg }) => msg)).toContainEqual(expect.stringContaining('starpunk resume'));
  expect(await blog.command(['publish'])).toMatchObject({ code: 1, stderr: expect.stringContaining(HOME) });
  expectNothingSent();

  expect((await blog.command(['resume'])).stdout).toContain(NEW_HOME);
  await blog.idle();
  expect([blog.copiesOf('trial'), blog.copiesOf('early').mastodon]).toEqual([EVERYWHERE, 0]);
  expect(await blog.command(['resume'])).toMatchObject({ code: 0, stdout: 'Nothing is held.\n' });
});

test('the dashboard says that work is held, and its button lets it go', async () => {
  const { blog } = await trial();
  const owner = await ownerOf(blog.site);
  expect(await owner.text('admin')).toMatch(/Nothing is being sent.*blog\.example/s);
  await owner.submit('admin/resume');
  await blog.idle();
  expect(blog.copiesOf('trial')).toEqual(EVERYWHERE);
  expect(await owner.text('admin')).not.toContain('Nothing is being sent');
});

test('a site that returns to its address is not held', async () => {
  const { blog } = await trial();
  await blog.start({ SITE_URL: HOME });
  await blog.idle();
  expect(blog.copiesOf('trial')).toEqual(EVERYWHERE);
});

test('a site that has nothing out there is never held', async () => {
  const [first, web] = [await openTestSite(), await startWeb({ '/a': '<link rel="webmention" href="/to">' })];
  await first.create('content=A first try');
  await first.close();
  const site = await openTestSite({ DATA_PATH: first.dataPath });
  await site.create(`content=${web.url}a`);
  await settled(site);
  expect(web.posts()).toHaveLength(1);
  expect((await command(site, ['resume'])).stdout).toBe('Nothing is held.\n');
});

test('feed ids stay, while pictures and links between posts follow the site', async () => {
  const old = await openTestSite({ SITE_URL: HOME });
  const first = await old.create(
    formOf(['content', 'First words'], ['photo', await quarters().png().toBuffer()]),
  );
  const [photo] = (await old.source(first)).photo;
  await old.create({
    content: [`[Before](${first}) ![Again](${photo}) ${first}`],
    'in-reply-to': [first],
    'mp-slug': ['second'],
  });
  await old.create({ content: [{ html: `<a href="${first}">Before</a><img src="${photo}" alt="">` }] });
  await settled(old);
  const ID = /<guid[^>]*>([^<]+)|<id>([^<]+)|"id": ?"([^"]+)/g;
  const feedsOf = (site) => Promise.all(['feed.xml', 'feed.atom', 'feed.json'].map(site.text));
  const idsOf = async (site) =>
    (await feedsOf(site)).flatMap((feed) => [...feed.matchAll(ID)].map((match) => match.slice(1).join('')));
  const ids = await idsOf(old);
  await old.close();

  const site = await openTestSite({ SITE_URL: NEW_HOME, DATA_PATH: old.dataPath });
  expect(await idsOf(site)).toEqual(ids);
  const pages = await Promise.all(
    ['', 'note/first-words', 'note/second', 'sitemap.xml', 'search?q=before'].map(site.text),
  );
  for (const text of [...pages, ...(await feedsOf(site))]) {
    expect(text.replace(ID, '')).not.toMatch(/(="|=&quot;|=\\"|": ?"|loc>|link>)https:\/\/blog\.example/);
  }
  expect(await site.text('note/second')).toContain('First words');
  expect((await site.source(first)).content).toEqual(['First words']);
  await site.create('content=Third');
  expect(await idsOf(site)).toContain(`${NEW_HOME}note/third`);
});

test('a command that is run without the address is refused, and changes nothing', async () => {
  const blog = await ConnectedSite.open();
  const identity = () => blog.site.services.storage.records('site').get('identity');
  const before = await identity();
  expect(await blog.command(['publish'], { SITE_URL: '' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(HOME),
  });
  expect(await identity()).toEqual(before);
});

test("a trial's address is the site's own only in the posts of that trial", async () => {
  const trialSite = await openTestSite();
  const content = `See ${trialSite.url}note/other`;
  await trialSite.create({ content: [content], 'mp-slug': ['early'] });
  await trialSite.close();
  const site = await openTestSite({ SITE_URL: HOME, DATA_PATH: trialSite.dataPath });
  await site.create({ content: [content], 'mp-slug': ['late'] });
  expect(await site.text('note/early')).toContain(`href="${HOME}note/other"`);
  expect(await site.text('note/late')).toContain(`href="${trialSite.url}note/other"`);
});
