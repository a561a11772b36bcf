import { DAY } from '#core/clock';
import { describe, expect, test } from 'vitest';
import { lacksBluesky, useBluesky } from './support/bluesky-server.js';
import { startBluesky } from './support/bluesky.js';
import { freePort, starpunk } from './support/command.js';
import { temporaryFolder } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { startMastodon } from './support/mastodon.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';
import { IS_SLOW } from './support/suite.js';
import { ownerOf } from './support/visitor.js';
import { settled } from './support/web.js';

const STAND_INS = [
  ['mastodon', startMastodon, 500],
  ['bluesky', startBluesky, 300],
];

describe.skipIf(IS_SLOW && lacksBluesky).each(IS_SLOW ? [['bluesky', useBluesky(), 300]] : STAND_INS)(
  '%s',
  (uid, start, limit) => {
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

    test('gets a scheduled note once, though a restore makes the site forget its copy', async () => {
      const { posts, settings } = await start();
      const [site, target, DATA_PATH] = [
        await openTestSite(settings),
        await temporaryFolder(),
        await temporaryFolder(),
      ];
      const published = new Date(Date.now() + DAY).toISOString();
      await site.create({ content: ['Soon'], published: [published], 'mp-syndicate-to': [uid] });
      await command(site, ['backup', target]);
      site.advance(2 * DAY);
      await settled(site);

      await command(site, ['restore', target], { DATA_PATH });
      const restored = await openTestSite({ ...settings, DATA_PATH, SITE_URL: site.url });
      restored.advance(3 * DAY);
      await settled(restored);
      expect(posts).toHaveLength(1);
      expect((await restored.source(`${site.url}note/soon`)).syndication).toEqual([posts[0].url]);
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

    test.each([{ visibility: ['private'] }, { 'post-status': ['draft'] }])(
      'loses the copy of a note that gets %j, and can be given a new one',
      async (hidden) => {
        const { posts, settings } = await start();
        const site = await openTestSite(settings);
        const byHand = 'https://elsewhere.example/1';
        const url = await site.create({ content: ['Oops'], syndication: [byHand], 'mp-syndicate-to': [uid] });
        await settled(site);
        const [first] = posts;
        await site.update(url, { replace: hidden });
        await settled(site);
        expect(posts).toEqual([]);
        expect((await site.source(url)).syndication).toEqual([byHand]);

        await site.services.notes.update(1, {
          status: 'published',
          visibility: 'public',
          syndicateTo: [uid],
        });
        await settled(site);
        expect(posts).toHaveLength(1);
        expect(posts[0].key ?? posts[0].url).not.toBe(first.key ?? first.url);
        expect((await site.source(url)).syndication).toEqual([byHand, posts[0].url]);
      },
    );

    test('loses the copy of a deleted note, which returns without a link to it', async () => {
      const { posts, settings } = await start();
      const site = await openTestSite(settings);
      const url = await site.create(`content=Oops&mp-syndicate-to=${uid}`);
      await settled(site);
      expect(posts).toHaveLength(1);
      await site.services.notes.delete(1);
      await settled(site);
      await site.services.notes.restore(1);
      await settled(site);
      expect(posts).toEqual([]);
      expect((await site.source(url)).syndication).toBeUndefined();
    });

    test('loses a copy whose answer never came, also when the note is purged at once', async () => {
      const { posts, settings } = await start({ loseAnswers: 1 });
      const site = await openTestSite(settings);
      await site.create(`content=Oops&mp-syndicate-to=${uid}`);
      await settled(site);
      expect(posts).toHaveLength(1);
      await site.services.notes.delete(1);
      await site.services.notes.purge(1);
      await settled(site);
      expect(posts).toEqual([]);
    });

    test('is tried by the doctor', async () => {
      const { web, posts, settings } = await start();
      const folder = await temporaryFolder();
      const env = { PORT: await freePort() };
      const doctor = async (more) =>
        (await starpunk(folder, ['doctor'], { ...env, ...settings, ...more })).stdout;
      expect(await doctor()).toMatch(/ok .* knows you as @\w+/);
      const wrong = uid === 'mastodon' ? { MASTODON_TOKEN: 'wrong' } : { BLUESKY_PASSWORD: 'wrong' };
      expect(await doctor(wrong)).toMatch(/FAULT +Signing in to .* answered 401/);
      expect(posts).toEqual([]);
      if (uid !== 'mastodon') return;
      web.pages['/api/v1/apps/verify_credentials'] = { json: { scopes: ['read', 'write:statuses'] } };
      expect(await doctor()).toMatch(/warning .* lacks write:media\./);
    });
  },
);
