import { join } from 'node:path';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { describe, expect, test } from 'vitest';
import { OutsideWorld } from '../support/outside-world.js';
import { inThisSuite, oldData, starpunk, startSite, unpack } from './support/fixtures.js';
import { DAY, HOME, MADE_AT, MINUTE, OtherSites, STORAGES } from './support/old-site.js';

/** The queue changes these as soon as the site starts: it records their copies, and the removal of one. */
const IN_THE_QUEUE = ['retried', 'untried', 'withdrawn'];
const NAMES = inThisSuite([...Object.keys(STORAGES), 'backup', 'postgres-backup']);

const EXPECTED_WARNINGS = /sees those posts twice|may have reached your followers before the restore/;

function settledAmong(notes) {
  return Object.fromEntries(Object.entries(notes).filter(([slug]) => !IN_THE_QUEUE.includes(slug)));
}

/** Starts the site in the world as the release left it. */
async function start({ settings, facts }, startAt) {
  const world = new OutsideWorld(structuredClone(facts.world), new OtherSites());
  world.state.activities = [];
  const idOf = (slug) => `${HOME}ap/notes/${facts.notes[slug].id}`;
  return { ...(await startSite(settings, { http: world }, startAt)), world, idOf };
}

async function expectSamePagesAndSettings(site) {
  expect(await site.page('about')).toContain('Who I am');
  expect(await site.status('hidden-page')).toBe(404);
  const home = await site.page('');
  for (const saved of ['Saved name', 'Saved description', 'Saved link', 'https://profile.example/ada']) {
    expect(home).toContain(saved);
  }
  expect(home).not.toContain('Zebra');
  const styles = [...home.matchAll(/rel="stylesheet" href="([^"]+)/g)].map(([, url]) =>
    site.page(new URL(url, HOME).href),
  );
  expect((await Promise.all(styles)).join()).toContain('p { color: maroon }');
  expect((await site.request('tag/walks')).headers.get('Location')).toBe(`${HOME}tag/hikes`);

  const page = await site.page('note/plain-words');
  expect(page).toContain('Words from friend.example/1');
  expect(page).toContain('Words from alice');
  expect(page).not.toMatch(/newcomer|spam|troll/);
}

describe.each(NAMES)('%s, as the second release wrote it', (name) => {
  test('has its posts, pages, history, settings, files, and whom it trusts and blocks', async () => {
    const data = await oldData(2, name);
    const { facts } = data;
    const site = await start(data);
    expect(settledAmong(await site.notes())).toEqual(settledAmong(facts.notes));
    expect(await site.feedIds()).toEqual(facts.feedIds);
    await expectSamePagesAndSettings(site);
    for (const [path, hash] of Object.entries(facts.mediaHashes)) expect(await site.hashOf(path)).toBe(hash);
    expect(await site.page('note/after-the-crash')).toContain('Saved as the server died');
    expect(await site.page('note/follow-up')).toContain(`${HOME}note/article`);
    expect(await site.page(facts.secretLink)).toContain('Zebra draft');

    const history = await site.site.notes.history(facts.notes['edited-on-disk'].id);
    expect(history.map(({ note }) => note.content)).toEqual(['What the app wrote', 'Second wording']);
    const people = await site.page('admin/people', facts.session);
    expect(people.split('Blocked')[0]).toMatch(/alice.*friend\.example.*trusted\.example/s);
    expect(people.split('Blocked')[1]).toMatch(/troll.*spam\.example/s);
    expect((await site.query('q=config', facts.token)).status).toBe(200);
    expect((await site.query('q=config', facts.revokedToken)).status).toBe(403);
    await site.close();

    expect(await starpunk(['check'], data.settings)).toBe('No faults.');
    expect(await starpunk(['import', '--undo', '--dry-run'], data.settings)).toContain('1 removed');
  });

  test('finishes its queued work, sends nothing twice, and withdraws what the release sent', async () => {
    const data = await oldData(2, name);
    const { facts } = data;
    const site = await start(data, MADE_AT + 2 * DAY);
    const { world, idOf } = site;
    const { state } = world;
    const told = () =>
      state.activities.map(({ recipient, type, object }) => [recipient, type, object.id]).sort();
    const copied = () => state.statuses.map(({ content }) => /note\/([\w-]+)"[^"]*$/.exec(content)[1]).sort();
    const mentioned = () => world.otherSites.requests.flatMap(({ form }) => form.target ?? []);

    const news = ['retried', 'untried', 'scheduled'];
    // The backup is restored years later, when these may long have gone out.
    const delivered = name.endsWith('backup') ? [] : news;
    const queued = [
      ...delivered.map((slug) => ['alice', 'Create', idOf(slug)]),
      ['alice', 'Delete', idOf('withdrawn')],
      ['alice', 'Update', idOf('after-the-crash')],
    ];
    await expect.poll(told).toEqual(queued.sort());
    await expect.poll(copied).toEqual(['crossposted', ...news].sort());
    await expect
      .poll(() => mentioned().sort())
      .toEqual(news.map((slug) => `https://there.example/${slug}`).sort());
    await expect.poll(() => site.page('note/plain-words')).toContain('Words from friend.example/2');
    await expect.poll(() => state.files['note/scheduled/index.html']).toContain('A reply that is scheduled');
    expect(state.files).not.toHaveProperty(['note/withdrawn/index.html']);

    expect(JSON.parse(await site.page('ap/actor')).publicKey).toEqual(facts.publicKey);
    expect(await site.status(idOf('returned'))).toBe(410);
    expect(await site.status(`${idOf('returned')}-1`)).toBe(200);

    state.activities = [];
    await site.micropub({ action: 'delete', url: `${HOME}note/crossposted` }, facts.token);
    site.advance(2 * MINUTE);
    await expect.poll(told).toEqual([['alice', 'Delete', idOf('crossposted')]]);
    await expect.poll(copied).toEqual(news.sort());
    await expect.poll(() => Object.keys(state.files)).not.toContain('note/crossposted/index.html');
    expect(site.complaints.filter(({ message }) => !EXPECTED_WARNINGS.test(message))).toEqual([]);
  });
});

test.each(inThisSuite(['hybrid', 'files']))("the release's zip imports whole into %s", async (STORAGE) => {
  const { folder, facts, settings } = await unpack(2, 'export.zip');
  const imported = { SITE_URL: HOME, DATA_PATH: settings.DATA_PATH, STORAGE };
  await starpunk(['import', join(folder, 'export.zip')], imported);
  const site = await start({ settings: imported, facts });
  const notes = await site.notes();
  expect(Object.keys(notes).sort()).toEqual(Object.keys(facts.notes).sort());
  for (const [slug, note] of Object.entries(facts.notes)) {
    // An import names its own origin, and posts nothing to other services.
    const ignored = { origin: undefined, syndicateTo: undefined };
    expect({ ...notes[slug], ...ignored }).toEqual({ ...note, ...ignored });
  }
  expect(await site.feedIds()).toEqual(facts.feedIds);
  await expectSamePagesAndSettings(site);
});

test.each(inThisSuite(['hybrid']))(
  "the release's copies of the site's own posts are cleared",
  async (name) => {
    const data = await oldData(2, name);
    async function citedUrls() {
      const storage = await openSqliteStorage({ path: join(data.settings.DATA_PATH, 'starpunk.db') });
      const citations = await storage.records('citations').list();
      await storage.close();
      return citations.map(([, { url }]) => url);
    }
    expect(await citedUrls()).toContain(`${HOME}note/article`);
    await start(data);
    await expect.poll(citedUrls).not.toContain(`${HOME}note/article`);
    expect(await citedUrls()).toContain('https://there.example/post');
  },
);
