import { execFile } from 'node:child_process';
import { cp, mkdir, open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from './support/folders.js';
import { letTimePass } from './support/hurry.js';
import { openTestSite } from './support/site.js';
import { storedNotes } from './support/stored.js';
import { IS_SLOW } from './support/suite.js';
import { ownerOf } from './support/visitor.js';

const PURE = {};
const FRONT_MATTER = { NOTES_FRONT_MATTER: 'true' };
const FILES = { STORAGE: 'files' };

/** A site with one public note, and the ways to get at its file. */
async function siteWithNote(settings) {
  let site = await openTestSite(settings);
  await site.create('content=First words&name=A walk&mp-slug=walk&published=2024-05-01&category=kept');
  const folder = join(site.dataPath, 'notes/2024/05');
  const file = join(folder, 'walk.md');
  return {
    folder,
    file,
    read: () => readFile(file, 'utf8'),
    notes: () => site.services.notes,
    stored: () => storedNotes(site),
    note: async () => (await storedNotes(site)).walk,
    home: () => site.text(''),
    status: () => site.status('note/walk'),
    dashboard: async () => (await ownerOf(site)).text('admin'),
    scan: () => site.services.folderSync.scan(),
    /** Saves a file, and resolves once the site has looked at it. */
    async save(text, path = file) {
      await writeFile(path, text);
      await site.services.folderSync.scan();
    },
    async restart(whileDown = async () => {}) {
      await site.close();
      await whileDown();
      site = await openTestSite({ ...settings, DATA_PATH: site.dataPath });
      await site.services.folderSync.scan();
    },
  };
}

describe.each(IS_SLOW ? [FILES] : [PURE, FRONT_MATTER])('with %j', (settings) => {
  test('keeps the text while a file is emptied, and takes the new one', async () => {
    const site = await siteWithNote(settings);
    const text = await site.read();
    for (const part of ['', text.slice(0, 3), text.slice(0, 20), text.replace('First words', '')]) {
      if (settings !== PURE || part === '') await site.save(part);
      expect([(await site.note()).content, await site.status()]).toEqual(['First words', 200]);
    }
    await site.save(text.replace('First', 'Second'));
    expect(await site.note()).toMatchObject({ content: 'Second words', properties: { name: ['A walk'] } });
  });

  test('keeps all of a file that is written slowly', async () => {
    const site = await siteWithNote(settings);
    await promisify(execFile)('sh', ['-c', '(echo First; sleep 0.4; echo Second) > new.md'], {
      cwd: site.folder,
    });
    await expect.poll(async () => (await site.stored()).new?.content).toBe('First\nSecond\n');
    expect(Object.keys(await site.stored())).toHaveLength(2);
    expect(await readFile(join(site.folder, 'new.md'), 'utf8')).toMatch(/First\nSecond\n$/);
  });

  test('keeps what is written to a file after an app has replaced it', async () => {
    const site = await siteWithNote(settings);
    const handle = await open(site.file, 'a');
    await site.notes().update(1, { content: 'From an app' });
    await handle.write(', and late ones');
    await handle.close();
    await expect
      .poll(async () =>
        Object.values(await site.stored()).map(({ status, content }) => `${status}: ${content}`),
      )
      .toEqual(expect.arrayContaining(['published: From an app', 'draft: First words, and late ones']));
  });

  test.each([
    ['<<<<<<< HEAD\nFirst words\n=======\nOther words\n>>>>>>> main\n', 'merge conflict'],
    [
      '```\n<<<<<<< Updated upstream\nFirst words\n=======\nOther\n>>>>>>> Stashed changes\n```',
      'merge conflict',
    ],
    ['First words\n=======\nOther words\n>>>>>>> main\n', 'merge conflict'],
    ['title: Hello\nstatus: draft # not yet\n\nFirst words', 'between two lines'],
    ['--\nstatus: draft\n--\nFirst words', 'between two lines'],
    ['status: draft\nFirst words', 'between two lines'],
    ['Draft: true\n\nFirst words', 'between two lines'],
  ])('keeps the last good text, and says why, for %j', async (text, reason) => {
    const site = await siteWithNote(settings);
    await site.save((await site.read()).replace('First words', text));
    await site.restart();
    expect((await site.note()).content).toBe('First words');
    expect(await site.dashboard()).toContain(reason);
  });

  test('takes a post about conflict markers', async () => {
    const site = await siteWithNote(settings);
    const text = 'Title\n=======\n\n```\n<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> main\n```\n';
    await site.save((await site.read()).replace('First words', text));
    expect((await site.note()).content).toBe(text);
  });

  test.each([
    'walk.sync-conflict-20260101-101010-ABCDEFG.md',
    "walk (Laptop's conflicted copy 2026-01-01).md",
    'walk_REMOTE_4711.md',
    'walk 2.md',
    'walk - Copy.md',
  ])('makes a draft of %s, whatever it says', async (name) => {
    const site = await siteWithNote(settings);
    for (const text of ['Other side', 'Other side, again']) {
      await site.save(`---\nstatus: published\n---\n${text}`, join(site.folder, name));
    }
    await site.restart();
    expect(await site.home()).not.toContain('Other side');
    expect(await site.dashboard()).toContain('a draft of its own');
  });

  test('does not publish a hidden note again from a copy of its hand-written file', async () => {
    const site = await siteWithNote(settings);
    const text = '---\ntitle: By hand\ndraft: false\n---\nSecond thoughts';
    await site.save(text, join(site.folder, 'by-hand.md'));
    expect(await site.home()).toContain('Second thoughts');
    await site.notes().update(2, { visibility: 'private', status: 'draft' });
    for (const name of ['by-hand.md', 'unrelated.md']) await site.save(text, join(site.folder, name));
    expect(await site.home()).not.toContain('Second thoughts');
  });

  test('does not publish a hidden text that is copied over a public file', async () => {
    const site = await siteWithNote(settings);
    await site
      .notes()
      .create({ content: 'For me alone', slug: 'b', published: '2024-05-02', visibility: 'private' });
    await site.save(await readFile(join(site.folder, 'b.md')));
    expect(await site.note()).toMatchObject({ content: 'First words', visibility: 'public' });
  });
});

describe.each([IS_SLOW ? FILES : FRONT_MATTER])('with %j', (settings) => {
  test.each([
    { visibility: 'private' },
    { visibility: 'unlisted' },
    { status: 'draft' },
    { published: '2999-01-01' },
  ])('keeps a note hidden by %j, however often its old file is saved', async (change) => {
    const site = await siteWithNote(settings);
    const old = await site.read();
    await site.notes().update(1, change);
    await site.save(`${await site.read()}, edited`);
    for (const text of [old, `${old}, once`]) await site.save(text);
    await site.restart(() => writeFile(site.file, `${old}, twice`));
    await site.restart();
    expect(await site.home()).not.toContain('First words');
    expect((await site.note()).content).toBe('First words, twice');
    expect(await site.dashboard()).toContain('stays hidden');
  });

  test('keeps a location private when the old file is saved', async () => {
    const site = await siteWithNote(settings);
    await site.notes().update(1, { properties: { location: ['geo:48.1,11.5'] } });
    const old = await site.read();
    await site
      .notes()
      .update(1, { properties: { location: ['geo:48.1,11.5'], 'location-visibility': ['private'] } });
    await site.save(old);
    expect(await site.home()).not.toContain('48.1');
  });

  test('lets the current file hide a note and show it again, but not the one from before', async () => {
    const site = await siteWithNote(settings);
    const old = await site.read();
    const set = async (visibility) =>
      site.save((await site.read()).replace(/^visibility: \w+/m, `visibility: ${visibility}`));
    await site.notes().update(1, { visibility: 'private' });
    for (const [visibility, status] of Object.entries({ public: 200, private: 404, unlisted: 200 })) {
      await set(visibility);
      expect(await site.status()).toBe(status);
    }
    await set('private');
    await site.save(old);
    expect(await site.status()).toBe(404);
  });

  test.each(['deleted', 'purged'])(
    'keeps a %s note away when its file is synced in again and again',
    async (fate) => {
      const site = await siteWithNote(settings);
      const old = await site.read();
      await site.notes().delete(1);
      if (fate === 'purged') await site.notes().purge(1);
      for (const text of [old, `${old} `]) await site.save(text);
      const [copy] = (await site.notes().as('owner').list()).notes;
      await site.notes().update(copy.id, { title: 'Touched by an app' });
      await site.restart(() => writeFile(site.file, old));
      expect(await site.home()).not.toContain('First words');
    },
  );

  test.each(['visibility', 'status'])(
    'changes nothing when the %s line is removed, then or at a restart',
    async (key) => {
      const site = await siteWithNote(settings);
      await site.notes().update(1, key === 'status' ? { status: 'draft' } : { visibility: 'private' });
      await site.save((await site.read()).replace(new RegExp(`^${key}: .*\n`, 'm'), ''));
      const before = await site.stored();
      await site.restart();
      expect([await site.status(), await site.stored()]).toEqual([404, before]);
    },
  );

  test('keeps a note whose file is broken or gone across a restart', async () => {
    const site = await siteWithNote(settings);
    await site.save(`status: draft\n${await site.read()}`);
    await site.restart();
    expect([(await site.note()).content, await site.dashboard()]).toEqual([
      'First words',
      expect.stringContaining('above the front matter'),
    ]);
    await site.restart(() => rm(site.file));
    expect([await site.status(), await site.dashboard()]).toEqual([
      200,
      expect.stringContaining('has vanished'),
    ]);
  });

  test.runIf(process.platform === 'linux')(
    'gives a new file front matter only once it is closed',
    async () => {
      const site = await siteWithNote(settings);
      const path = join(site.folder, 'new.md');
      await site.save('First', path);
      const handle = await open(path, 'a');
      await site.scan();
      letTimePass(7000);
      await site.scan();
      expect(await readFile(path, 'utf8')).toBe('First');
      await handle.write(' and second');
      await handle.close();
      letTimePass(7000);
      await site.scan();
      await expect
        .poll(() => readFile(path, 'utf8'))
        .toMatch(/^---\nstarpunk: 1\nid: 2\n.*---\nFirst and second$/s);
    },
  );
});

test('keeps a note private that data format 1 hid in its file, when the file from before comes back', async () => {
  const dataPath = await temporaryFolder();
  const header =
    '---\nstarpunk: 1\nid: 1\nslug: walk\ndate: 2024-05-01T00:00:00Z\nstatus: published\nvisibility:';
  const path = join(dataPath, 'notes/2024/05/walk.md');
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, `${header} private\n---\nWords`);
  const site = await openTestSite({ ...FILES, DATA_PATH: dataPath });
  await writeFile(path, `${header} public\n---\nOld words`);
  await site.services.folderSync.scan();
  expect((await storedNotes(site)).walk).toMatchObject({ content: 'Old words', visibility: 'private' });
});

describe('with pure files', () => {
  test.each([
    '---\nstatus: draft\n---\n',
    '---\npost-status: draft\n---\n',
    '---\nhidden: true\n---\n',
    '+++\ndraft = true\n+++\n',
    '---\r\nVisibility: private\r\n---\r\n',
  ])('hides a note when %j is put on top, and keeps its title and tags', async (header) => {
    const site = await siteWithNote(PURE);
    for (const text of ['First words', 'Second words']) await site.save(header + text);
    expect(await site.status()).toBe(404);
    expect(await site.note()).toMatchObject({
      content: 'Second words',
      properties: { name: ['A walk'], category: ['kept'] },
    });
  });

  test('publishes a new draft when its file asks for that', async () => {
    const site = await siteWithNote(PURE);
    await site.save('An idea', join(site.folder, 'idea.md'));
    await site.save('---\nstatus: published\n---\nAn idea, finished', join(site.folder, 'idea.md'));
    expect(await site.home()).toContain('An idea, finished');
  });

  test('takes rules, and front matter that an app sent as text, for text', async () => {
    const site = await siteWithNote(PURE);
    await site.save('---\nNote: between two rules\n---\nMore');
    expect((await site.note()).content).toBe('---\nNote: between two rules\n---\nMore');
    await site.notes().update(1, { content: '---\nstatus: published\n---\nSecret', status: 'draft' });
    await site.save(`${await site.read()}s`);
    expect(await site.note()).toMatchObject({
      content: '---\nstatus: published\n---\nSecrets',
      status: 'draft',
    });
  });

  test('does not publish an old draft text that an editor saves', async () => {
    const site = await siteWithNote(PURE);
    await site
      .notes()
      .update(1, { content: 'A fine day.\n\nRude remarks about the miller', status: 'draft' });
    await site.notes().update(1, { content: 'Kind words', status: 'published' });
    await site.save('A good day.\n\nRude remarks about the miller, mended');
    expect((await site.note()).content).toBe('Kind words');
    expect(await site.dashboard()).toContain('from when the post was hidden');
  });

  test('takes the side of a conflict that the owner moves into place', async () => {
    const site = await siteWithNote(PURE);
    const copy = join(site.folder, 'walk.sync-conflict-20260101-101010-ABCDEFG.md');
    await site.save('The other side', copy);
    await rename(copy, site.file);
    await expect.poll(() => site.home()).toContain('The other side');
  });
});

test('a copy of the data folder that has lost the times of its files has the same notes', async () => {
  const site = await openTestSite();
  const url = await site.create('content=First words&mp-slug=walk&published=2024-05-01');
  await site.update(url, { replace: { content: ['Second words'] } });
  await site.close();
  const copy = await temporaryFolder();
  await cp(site.dataPath, copy, { recursive: true });
  await (await openTestSite({ DATA_PATH: copy })).services.folderSync.scan();
  const files = await readdir(join(copy, 'notes'), { recursive: true });
  expect(files.filter((name) => name.endsWith('.md'))).toEqual(['2024/05/walk.md']);
});
