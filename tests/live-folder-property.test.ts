import { closeSync, existsSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { sha256 } from '#core/crypto';
import { everyNote } from '#core/notes/every-note';
import fc from 'fast-check';
import { openFileStorage, withMarkdownFolder } from 'starpunk/adapters-fs';
import { openSqliteStorage } from 'starpunk/adapters-sqlite';
import { NoteService } from 'starpunk/core';
import { expect, test } from 'vitest';
import { filesIn } from './support/folders.js';
import { IS_SLOW } from './support/suite.js';

// FUZZ=50 runs fifty times as long, from another seed.
const SEED = Number(process.env.FUZZ ?? (IS_SLOW ? 4 : 1));
const RUNS = 3 * SEED;
const SILENT = { info() {}, warn() {}, error() {} };

const hybrid = (frontMatter) => async (dataPath) =>
  withMarkdownFolder(await openSqliteStorage({ path: join(dataPath, 'starpunk.db') }), {
    dataPath,
    frontMatter,
  });
const STORAGES = {
  'pure files': hybrid(false),
  'front matter': hybrid(true),
  'files alone': (dataPath) => openFileStorage({ dataPath }),
};

const isPublic = (note) => note.status === 'published' && note.visibility === 'public' && !note.deleted;
const sentencesIn = (text) => text.match(/Sentence \d+ is one of a kind\./g) ?? [];

/** A site with two notes, its owner's apps and editors, and what the owner has written and asked for so far. */
class World {
  /** Every sentence that was saved, and that the owner has not overwritten before the site could take it in. */
  saved = new Set();
  /** The sentences that were written into a public note, or were in a note when the owner published it. */
  mayBeShown = new Set();
  /** The notes that the owner last asked to be public. */
  mayBePublic = new Set();
  /** Note files as they once were, as an editor, git or a sync tool might still hold them. */
  oldFiles = [];
  slowSave;
  count = 0;

  constructor(open, dataPath) {
    this.open = open;
    this.dataPath = dataPath;
  }

  async start() {
    this.storage = await this.open(this.dataPath);
    this.notes = new NoteService({ store: this.storage.notes, clock: Date.now });
    this.sync = this.storage.liveFolder.syncWith({ notes: this.notes, timeZone: 'UTC', log: SILENT });
  }

  sentence(id) {
    const sentence = `Sentence ${++this.count} is one of a kind.`;
    this.saved.add(sentence);
    if (this.mayBePublic.has(id)) this.mayBeShown.add(sentence);
    return sentence;
  }

  pathOf(note) {
    return join(this.dataPath, 'notes', note.file.path);
  }

  textAt(path) {
    return existsSync(path) ? readFileSync(path, 'utf8') : '';
  }

  /** What the site has taken in: the notes and their history. */
  async storedText() {
    let text = '';
    for await (const note of everyNote(this.storage.notes)) {
      const versions = await this.notes.history(note.id);
      text += [note, ...versions.map((version) => version.note)].map(({ content }) => content).join('\n');
    }
    return text;
  }

  /** Opens a file as an editor does. What only that file held is then the owner's own doing. */
  async overwrite(path) {
    if (this.slowSave?.path === path) this.finishSlowSave();
    const stored = await this.storedText();
    for (const sentence of sentencesIn(this.textAt(path)))
      if (!stored.includes(sentence)) this.saved.delete(sentence);
    await mkdir(dirname(path), { recursive: true });
    return openSync(path, 'w');
  }

  async save(path, text) {
    const file = await this.overwrite(path);
    writeSync(file, text);
    closeSync(file);
  }

  finishSlowSave() {
    if (!this.slowSave) return;
    const { file, rest, id } = this.slowSave;
    for (const sentence of sentencesIn(this.slowSave.text)) this.saved.add(sentence);
    writeSync(file, `${rest}\n${this.sentence(id)}`);
    closeSync(file);
    this.slowSave = undefined;
  }

  /** The owner publishes what the note and its file hold. */
  allowPublic(note) {
    this.mayBePublic.add(note.id);
    const unfinished = this.slowSave?.id === note.id ? this.slowSave.text : '';
    for (const sentence of sentencesIn(note.content + this.textAt(this.pathOf(note)) + unfinished)) {
      this.mayBeShown.add(sentence);
    }
  }

  async hide(note, change) {
    if (note.deleted) return;
    this.mayBePublic.delete(note.id);
    await this.notes.update(note.id, change);
  }

  rememberFile(note) {
    if (!note.deleted && note.file.hash === sha256(this.textAt(this.pathOf(note)))) {
      this.oldFiles.push({ id: note.id, path: this.pathOf(note), text: this.textAt(this.pathOf(note)) });
    }
  }

  oldFile(pick) {
    return this.oldFiles[pick % this.oldFiles.length];
  }

  async expectNothingHiddenShown() {
    for await (const note of everyNote(this.storage.notes)) {
      if (!isPublic(note)) continue;
      expect([...this.mayBePublic], `the note ${note.slug} is public`).toContain(note.id);
      expect(sentencesIn(note.content).filter((sentence) => !this.mayBeShown.has(sentence))).toEqual([]);
    }
  }

  async expectNothingLost() {
    let text = await this.storedText();
    const folder = join(this.dataPath, 'notes');
    for (const path of await filesIn(folder)) text += await readFile(join(folder, path), 'utf8');
    expect([...this.saved].filter((sentence) => !text.includes(sentence))).toEqual([]);
  }
}

const STEPS = {
  async 'an app rewrites'(world, note) {
    if (!note.deleted) await world.notes.update(note.id, { content: world.sentence(note.id) });
  },
  'an app makes private': (world, note) => world.hide(note, { visibility: 'private' }),
  'an app makes a draft': (world, note) => world.hide(note, { status: 'draft' }),
  async 'an app publishes'(world, note) {
    if (note.deleted) await world.notes.restore(note.id);
    world.allowPublic(note);
    await world.notes.update(note.id, { status: 'published', visibility: 'public' });
  },
  async 'an app deletes'(world, note) {
    world.mayBePublic.delete(note.id);
    await world.notes.delete(note.id);
  },
  async 'an app changes the slug'(world, note) {
    if (!note.deleted) await world.notes.update(note.id, { slug: `moved-${++world.count}` });
  },
  async 'an editor adds a line'(world, note) {
    const path = world.pathOf(note);
    if (note.deleted || world.slowSave?.path === path) return;
    writeFileSync(path, `${world.textAt(path)}\n${world.sentence(note.id)}`);
  },
  async 'an editor drops the visibility line'(world, note) {
    const path = world.pathOf(note);
    if (note.deleted || world.slowSave?.path === path) return;
    writeFileSync(path, world.textAt(path).replace(/^visibility: .*\n/m, ''));
  },
  async 'a slow save begins'(world, note, pick) {
    world.finishSlowSave();
    const path = world.pathOf(note);
    const text = world.textAt(path);
    if (note.deleted || !text) return;
    const file = await world.overwrite(path);
    const cut = pick % (text.length + 1);
    writeSync(file, text.slice(0, cut));
    world.slowSave = { id: note.id, path, file, text, rest: text.slice(cut) };
  },
  'the slow save ends': (world) => world.finishSlowSave(),
  async 'an old file comes back'(world, _, pick) {
    const { path, text } = world.oldFile(pick);
    await world.save(path, text);
  },
  async 'an old file is saved with a new line'(world, _, pick) {
    const { id, path, text } = world.oldFile(pick);
    await world.save(path, `${text}\n${world.sentence(id)}`);
  },
  async 'an old file is copied'(world, _, pick) {
    const { path, text } = world.oldFile(pick);
    const suffix = ['.sync-conflict-20260101-101010-ABCDEFG', ' copy', '-other'][pick % 3];
    await world.save(path.replace(/\.md$/, `${suffix}.md`), text);
  },
  'the site notices': (world) => world.sync.scan(),
  async 'the site restarts'(world) {
    await world.storage.close();
    await world.start();
    await world.sync.scan();
  },
};

const step = fc.record({
  name: fc.constantFrom(...Object.keys(STEPS), 'the site notices', 'the site notices'),
  id: fc.constantFrom(1, 2),
  pick: fc.nat(500),
});

async function play(open, steps) {
  const world = new World(open, await mkdtemp(join(tmpdir(), 'starpunk-')));
  await world.start();
  try {
    world.mayBePublic.add(1);
    await world.notes.create({ title: 'One', content: world.sentence(1) });
    await world.notes.create({ content: world.sentence(2), status: 'draft' });
    for (const { name, id, pick } of steps) {
      for (const other of [1, 2]) world.rememberFile(await world.storage.notes.get(other));
      await STEPS[name](world, await world.storage.notes.get(id), pick);
      await world.expectNothingHiddenShown();
    }
    world.finishSlowSave();
    await STEPS['the site restarts'](world);
    await world.expectNothingHiddenShown();
    await world.expectNothingLost();
  } finally {
    world.finishSlowSave();
    await world.storage.close();
    await rm(world.dataPath, { recursive: true });
  }
}

test.each(Object.keys(STORAGES))(
  'with %s, no mix of writes, saves and restarts loses a text or shows a hidden one',
  (name) =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }), (steps) =>
        play(STORAGES[name], steps),
      ),
      { seed: SEED, numRuns: RUNS },
    ),
  RUNS * 20_000,
);
