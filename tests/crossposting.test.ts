import { DAY } from '#core/clock';
import { describe, expect, test } from 'vitest';
import { formOf, quarters } from './support/images.js';
import { startBluesky, startMastodon } from './support/services.js';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';
import { settled } from './support/web.js';

describe.each([
  ['mastodon', startMastodon, 500],
  ['bluesky', startBluesky, 300],
])('%s', (uid, start, limit) => {
  test('gets a note with its photo once, though the answer is lost and the app asks again', async () => {
    const { posts, settings } = await start({ loseAnswers: 1 });
    const site = await openTestSite(settings);
    expect(await site.answer('q=syndicate-to')).toMatchObject({ 'syndicate-to': [{ uid }] });
    const url = await site.create(
      formOf(
        ['content', 'Look'],
        ['photo', await quarters().png().toBuffer()],
        ['mp-photo-alt', 'Colours'],
        ['mp-syndicate-to[]', uid],
      ),
    );
    await settled(site);
    site.advance(DAY);
    await settled(site);
    await site.update(url, { add: { 'mp-syndicate-to': [uid] } });
    await settled(site);
    expect(posts).toMatchObject([{ photos: [{ type: 'image/png', alt: 'Colours' }] }]);
    expect((await site.source(url)).syndication).toEqual([posts[0].url]);
  });

  test.each(['word ', '日本語', '👩‍👩‍👧 '])('gets as much as fits of a long text of "%s"', async (piece) => {
    const { posts, settings } = await start();
    const site = await openTestSite(settings);
    await site.create({ content: [piece.repeat(600)], 'mp-syndicate-to': [uid] });
    await settled(site);
    expect(posts[0].text).toMatch(/ …\n\n.*localhost/);
    expect(posts[0].text.length).toBeGreaterThan(limit - 20);
  });

  test('gets no note that was put off while the service was down', async () => {
    const { posts, settings, web } = await start();
    const [site, pages] = [await openTestSite(settings), { ...web.pages }];
    for (const path in pages) web.pages[path] = { status: 503 };
    const url = await site.create(`content=Soon&mp-syndicate-to=${uid}`);
    await settled(site);
    await site.update(url, { replace: { published: ['2999-01-01'] } });
    Object.assign(web.pages, pages);
    site.advance(DAY);
    await settled(site);
    expect(posts).toEqual([]);
  });

  test('gets the images and links of the text, once though the slug changes', async () => {
    const { posts, settings, web } = await start({ loseAnswers: 1 });
    const site = await openTestSite(settings);
    const image = (
      await site.post(formOf(['file', await quarters().png().toBuffer()]), site.token, 'micropub/media')
    ).headers.get('Location');
    await site.create({
      content: [`![Colours](${image}) [Mercury](<${web.url}a_(b)>) #rustlang`],
      category: ['rust'],
      'mp-syndicate-to': [uid],
    });
    await settled(site);
    await site.services.notes.update(1, { slug: 'renamed' });
    await settled(site);
    expect(posts).toMatchObject([
      { photos: [{ alt: 'Colours' }], text: expect.stringMatching(/a_\(b\)\n\n#rust /) },
    ]);
    expect(JSON.stringify(posts[0].facets ?? posts[0].text)).toContain(`${web.url}a_(b)`);
  });

  test('is offered in the editor, and gets a draft only when it is published', async () => {
    const { posts, settings } = await start();
    const site = await openTestSite(settings);
    const owner = await ownerOf(site);
    expect(await owner.text('admin/new')).toContain(`name="syndicate-to" value="${uid}"`);
    await owner.submit('admin/new', { content: 'Soon', status: 'draft', 'syndicate-to': uid });
    await settled(site);
    expect(posts).toEqual([]);
    await owner.submit('admin/publish/1');
    await settled(site);
    expect(posts).toHaveLength(1);
  });
});

test('makes links and tags live on Bluesky, by their bytes', async () => {
  const { posts, settings } = await startBluesky();
  const site = await openTestSite(settings);
  const link = `https://example.org/${'long/'.repeat(20)}end`;
  const url = await site.create({
    content: [`日本 🎉 #café, see ${link}.`],
    category: ['Open Source'],
    'mp-slug': ['a'],
    'mp-syndicate-to': ['bluesky'],
  });
  await settled(site);
  const [{ text, facets }] = posts;
  expect(
    facets.map(({ index, features: [{ uri, tag }] }) => [
      Buffer.from(text).toString('utf8', index.byteStart, index.byteEnd),
      uri ?? tag,
    ]),
  ).toEqual([
    ['#café', 'café'],
    ['example.org/long/long/long/long/lon…', link],
    ['#OpenSource', 'OpenSource'],
    [url.replace('http://', ''), url],
  ]);
});
