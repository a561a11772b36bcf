import { appendFile, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inThisSuite, oldData, starpunk, startSite as startWith, unpack } from './support/fixtures.js';
import { DAY, Elsewhere, HOME, HUB, MADE_AT, OtherSites, PASSWORD, STORAGES } from './support/old-site.js';
import { assertion } from './support/passkey.js';

/** The queue changes these two as soon as the site starts: it records their cross-posts. */
const BEING_CROSSPOSTED = ['retried', 'untried'];
const HIDDEN = ['a-draft', 'a-private', 'far-future', 'scheduled', 'no-app'];

function without(slugs, notes) {
  return Object.fromEntries(Object.entries(notes).filter(([slug]) => !slugs.includes(slug)));
}

async function startSite(settings, startAt) {
  const [web, elsewhere] = [new OtherSites(), new Elsewhere()];
  return { ...(await startWith(settings, { http: web, syndicators: [elsewhere] }, startAt)), web, elsewhere };
}

async function expectRedirect(site, path, slug) {
  const response = await site.request(path);
  expect([response.status, response.headers.get('Location')], path).toEqual([301, `${HOME}note/${slug}`]);
}

async function expectSameAddresses(site) {
  expect(await site.page('note/plain-words')).toContain('Plain <em>words</em>, 日本語 and 🌱');
  expect(await site.page('note/dashes')).toContain('Text that only looks like front matter');
  expect(await site.page('note/edited-on-disk')).toContain('What the text editor wrote');
  expect(await site.page('note/after-the-crash')).toContain('Saved as the server died');
  await expectRedirect(site, 'note/first-slug', 'third-slug');
  await expectRedirect(site, 'note/second-slug', 'third-slug');
  await expectRedirect(site, 'note/before-the-crash', 'after-the-crash');
  await expectRedirect(site, '2015/04/old-address.html', 'imported');

  expect(await site.page('tag/open-source')).toContain('note/plain-words');
  expect(await site.page('archive/2020/02')).toContain('note/plain-words');
  expect(await site.page('search?q=length')).toContain('note/article');

  for (const slug of HIDDEN) expect(await site.status(`note/${slug}`), slug).toBe(404);
  expect(await site.status('note/an-unlisted')).toBe(200);
  expect(await site.status('note/a-deleted')).toBe(410);
  expect(await site.status('tag/zebra')).toBe(404);
  for (const path of ['', 'feed.xml', 'api/notes?limit=100', 'search?q=unlisted']) {
    expect(await site.page(path), path).not.toContain('Zebra');
  }
}

async function expectSameMedia(site, hashes) {
  for (const [path, hash] of Object.entries(hashes)) expect(await site.hashOf(path), path).toBe(hash);
}

describe.each(inThisSuite([...Object.keys(STORAGES), 'backup']))(
  '%s, as the first release wrote it',
  (name) => {
    test('has every note, address, file and response, and keeps the hidden ones hidden', async () => {
      const { settings, facts } = await oldData(1, name);
      const site = await startSite(settings);
      expect(Object.keys(facts.notes)).toHaveLength(30);
      expect(without(BEING_CROSSPOSTED, await site.notes())).toEqual(without(BEING_CROSSPOSTED, facts.notes));
      expect(await site.feedIds()).toEqual(facts.feedIds);
      await expectSameAddresses(site);
      await expectSameMedia(site, facts.mediaHashes);
      expect(await site.page('admin/media', facts.session)).toContain('unused.png');
      expect(await site.page('')).toMatch(/Ada Owner.*Writes small things/s);
      expect(await site.page('note/reply')).toContain('Words from there.example/post');

      const page = await site.page('note/plain-words');
      expect(page).toContain('Words from friend.example/1');
      expect(page).not.toMatch(/newcomer|spam|rude/);
      const moderation = await site.page('admin/mentions', facts.session);
      expect(moderation).toContain('Words from newcomer.example/1');
      expect(await site.page('admin/people', facts.session)).toMatch(/Blocked.*spam\.example/s);
      expect(moderation).not.toContain('rude.example');
    });

    test('lets the same apps, browsers, password and passkey in, and nobody else', async () => {
      const { settings, facts } = await oldData(1, name);
      const site = await startSite(settings);
      const sourceStatus = async (token) =>
        (await site.query(`q=source&url=${HOME}note/a-private`, token)).status;
      expect(await sourceStatus(facts.token)).toBe(200);
      expect(await sourceStatus(facts.revokedToken)).toBe(403);
      expect(await sourceStatus(facts.draftToken)).not.toBe(200);
      expect((await site.query('q=config', facts.draftToken)).status).toBe(200);
      expect(await site.page('note/a-private', facts.session)).toContain('Zebra private');

      async function signsIn(fields) {
        const response = await site.submit('admin/login', fields);
        return response.headers.getSetCookie().some((cookie) => /^starpunk_session=[^;]/.test(cookie));
      }
      const { challenge } = await (await site.submit('auth/passkey-options', {})).json();
      expect(await signsIn({ credential: assertion(facts.passkey, challenge) })).toBe(true);
      expect(await signsIn({ password: PASSWORD })).toBe(true);
      expect(await signsIn({ password: `${PASSWORD}!` })).toBe(false);
    });

    test('runs its queued jobs of every kind, and remembers whom it trusts', async () => {
      const { settings, facts } = await oldData(1, name);
      const site = await startSite(settings);
      const blocked = { source: 'https://spam.example/2', target: `${HOME}note/plain-words` };
      await site.submit('webmention', blocked);

      async function expectAnnounced({ web, elsewhere, page }, slug) {
        const url = `${HOME}note/${slug}`;
        await expect
          .poll(() => web.requests)
          .toContainEqual({
            method: 'POST',
            url: 'https://there.example/webmention',
            form: { source: url, target: `https://there.example/${slug}` },
          });
        const ping = { 'hub.mode': 'publish', 'hub.url': `${HOME}tag/${slug}/feed.xml` };
        await expect.poll(() => web.requests).toContainEqual({ method: 'POST', url: HUB, form: ping });
        await expect.poll(() => page(url)).toContain(`Words from there.example/${slug}`);
        await expect.poll(() => page(url)).toContain(`https://social.example/${slug}`);
        const copies = elsewhere.posts.filter((post) => post.url === url);
        // After a restore, any attempt may have been made before.
        expect(copies).toMatchObject([{ isRetry: slug === 'retried' || name === 'backup' }]);
      }

      for (const slug of BEING_CROSSPOSTED) await expectAnnounced(site, slug);
      // Its host was approved before, so it shows without waiting.
      await expect.poll(() => site.page('note/plain-words')).toContain('Words from friend.example/2');
      expect(await site.page('admin/queue', facts.session)).toContain('tag/refused/feed.xml');
      expect(site.elsewhere.posts).toHaveLength(2);
      expect(JSON.stringify(site.web.requests)).not.toMatch(/spam\.example|note\/scheduled|tag\/refused/);
      await site.close();

      await expectAnnounced(await startSite(settings, MADE_AT + 2 * DAY), 'scheduled');
    });

    test('opens healthy, takes new writes, and has them after a restart', async () => {
      const { settings, facts } = await oldData(1, name);
      const hasFiles = !['sqlite', 'postgres'].includes(name);
      const notesFolder = join(settings.DATA_PATH, 'notes/2021/05');
      if (hasFiles) await appendFile(join(notesFolder, 'article.md'), ', and edited before the upgrade');
      const site = await startSite(settings);
      // Once the edit shows, the site has looked at its files.
      if (hasFiles) await expect.poll(() => site.page('note/article')).toContain('edited before the upgrade');
      for (const slug of BEING_CROSSPOSTED) {
        await expect.poll(() => site.page(`note/${slug}`)).toContain(`https://social.example/${slug}`);
      }

      for (const request of [
        { type: ['h-entry'], properties: { content: ['Brand new'] } },
        {
          action: 'update',
          url: `${HOME}note/third-slug`,
          replace: { content: ['Changed after the upgrade'] },
        },
        { action: 'undelete', url: `${HOME}note/a-deleted` },
      ]) {
        const response = await site.micropub(request, facts.token);
        expect(response.ok, await response.text()).toBe(true);
      }
      const written = await site.notes();
      expect(written['brand-new'].id).toBeGreaterThan(facts.purgedId);
      expect(written['third-slug'].content).toBe('Changed after the upgrade');
      expect(await site.page('note/a-deleted')).toContain('Zebra deleted');
      const changed = [...BEING_CROSSPOSTED, 'article', 'brand-new', 'third-slug', 'a-deleted'];
      expect(without(changed, written)).toEqual(without(changed, facts.notes));

      async function expectHealthy({ status, page, complaints }) {
        expect(await status('health')).toBe(200);
        const dashboard = await page('admin', facts.session);
        expect(dashboard).toContain('Brand new');
        expect(dashboard).not.toMatch(/class="[^"]*\b(error|warning)\b|role="alert"/);
        expect(complaints).toEqual([]);
      }
      await expectHealthy(site);
      await site.close();
      expect(await starpunk(['check'], settings)).toBe('No faults.');

      const restarted = await startSite(settings);
      expect(await restarted.notes()).toEqual(written);
      await expectHealthy(restarted);
      if (!hasFiles) return;
      expect((await readdir(notesFolder)).filter((file) => /crash|conflict|tmp/.test(file))).toEqual([
        'after-the-crash.md',
      ]);
      expect(await textsIn(settings.DATA_PATH)).toContainEqual(expect.stringContaining('What the app wrote'));
    });
  },
);

async function textsIn(folder) {
  const paths = (await readdir(folder, { recursive: true })).filter((path) => path.endsWith('.md'));
  return Promise.all(paths.map((path) => readFile(join(folder, path), 'utf8')));
}

test.each(inThisSuite(['hybrid']))('pure note files stay as the release wrote them', async (name) => {
  const { settings, facts } = await unpack(1, name);
  const site = await startSite(settings);
  await expect.poll(() => site.elsewhere.posts).toHaveLength(2);
  await site.close();
  const living = Object.values(facts.notes).filter(({ deleted }) => !deleted);
  const texts = await textsIn(join(settings.DATA_PATH, 'notes'));
  expect(texts.sort()).toEqual(living.map(({ content }) => content).sort());
});

test.each(inThisSuite(['backup']))(
  "the release's backup target takes new snapshots, and still restores the old one",
  async (name) => {
    const { folder, settings, facts } = await oldData(1, name);
    const target = join(folder, 'backup');
    const [oldName] = (await starpunk(['backup', target, '--list'], settings)).split(/\s/);
    const site = await startSite(settings);
    await site.micropub({ type: ['h-entry'], properties: { content: ['Brand new'] } }, facts.token);
    await site.close();
    const newName = await starpunk(['backup', target], settings);

    for (const [snapshot, status] of [
      [oldName, 404],
      [newName, 200],
    ]) {
      const elsewhere = { ...settings, DATA_PATH: join(folder, snapshot) };
      await starpunk(['restore', target, '--snapshot', snapshot], elsewhere);
      const restored = await startSite(elsewhere);
      expect(await restored.status('note/brand-new')).toBe(status);
      await expectSameAddresses(restored);
    }
  },
);

test.each(inThisSuite(['hybrid', 'files']))("the release's export imports whole into %s", async (storage) => {
  const { folder, facts, settings: common } = await unpack(1, 'export');
  const settings = { ...common, STORAGE: storage };
  await starpunk(['import', join(folder, 'export')], settings);
  const site = await startSite(settings);
  const imported = await site.notes();
  expect(Object.keys(imported).sort()).toEqual(Object.keys(facts.notes).sort());
  for (const [slug, note] of Object.entries(facts.notes)) {
    // An import names its own origin, and posts nothing to other services.
    const ignored = { origin: undefined, syndicateTo: undefined };
    expect({ ...imported[slug], ...ignored }).toEqual({ ...note, ...ignored });
  }
  expect(await site.feedIds()).toEqual(facts.feedIds);
  await expectSameAddresses(site);
  for (const url of Object.values(facts.media)) {
    expect(await site.hashOf(url)).toBe(facts.mediaHashes[url.replace(HOME, '')]);
  }
  expect(await site.page('')).toMatch(/Ada Owner.*Writes small things/s);
});

test.each(inThisSuite(['hybrid', 'postgres']))(
  "the release's site moves from %s to another storage",
  async (name) => {
    const { folder, settings, facts } = await unpack(1, name);
    const there = { STORAGE: 'files', DATA_PATH: join(folder, 'moved') };
    await starpunk(['move', 'STORAGE=files', `DATA_PATH=${there.DATA_PATH}`], settings);
    const site = await startSite({ ...settings, ...there });
    expect(without(BEING_CROSSPOSTED, await site.notes())).toEqual(without(BEING_CROSSPOSTED, facts.notes));
    await expectSameMedia(site, facts.mediaHashes);
    expect(await site.page('note/a-private', facts.session)).toContain('Zebra private');
  },
);
