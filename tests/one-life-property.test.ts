// Interleaves writes, hiding, purges, kills, restores, clock jumps and changes of address, and watches the world.
import { DAY, HOUR, MINUTE } from '#core/clock';
import { isListed, publishedAt } from '#core/notes';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConnectedSite, EVERYWHERE, HOME, NEW_HOME, NOWHERE } from './support/connected-site.js';
import { temporaryFolder } from './support/folders.js';
import { storedNotes } from './support/stored.js';
import { IS_SLOW } from './support/suite.js';

// FUZZ=50 runs fifty times as long, from another seed.
const SCALE = Number(process.env.FUZZ ?? (IS_SLOW ? 6 : 1));
const RUNS = 2 * SCALE;

/** What has happened to a site, as far as the rules need to know it. Each post is one word. */
class Story {
  words = [];
  /** How often each word's post has been hidden, or may have been. */
  hidings = new Map();
  /** The posts that were public when a restore took them away. Their copies may stay. */
  lost = new Set();
  /** The posts that were scheduled, with their time. */
  dueAt = new Map();
  /** How many jobs were running at a kill. Each may repeat one delivery. */
  cutOff = 0;
  latestTime = 0;
  isHeld = false;

  constructor(blog, target) {
    Object.assign(this, { blog, target, sendsFrom: HOME });
  }

  get notes() {
    return this.blog.site.services.notes;
  }

  /** The note of the nth word, in any state, if the site has it. */
  async pick(n) {
    return (await storedNotes(this.blog.site))[this.words[n % this.words.length]];
  }

  countHiding(word) {
    this.hidings.set(word, (this.hidings.get(word) ?? 0) + 1);
  }

  post(fields) {
    this.words.push(`word${this.words.length}`);
    return this.blog.post(this.words.at(-1), fields);
  }
}

function hiding(hide) {
  return async (story, n) => {
    const note = await story.pick(n);
    if (!note || note.deleted) return;
    story.countHiding(note.slug);
    await hide(story.notes, note.id);
  };
}

const WRITES = {
  post: (story) => story.post(),
  async reply(story, n) {
    const target = `${story.blog.settings.SITE_URL}note/word${n % Math.max(1, story.words.length)}`;
    await story.post({ properties: { 'in-reply-to': [target] } });
  },
  async schedule(story) {
    const at = story.blog.now() + 30 * MINUTE;
    story.dueAt.set(`word${story.words.length}`, at - 1000);
    await story.post({ published: new Date(at).toISOString() });
  },
  async edit(story, n) {
    const note = await story.pick(n);
    if (note && !note.deleted) await story.notes.update(note.id, { content: `${note.content} and more` });
  },
  makePrivate: hiding((notes, id) => notes.update(id, { visibility: 'private' })),
  makeDraft: hiding((notes, id) => notes.update(id, { status: 'draft' })),
  delete: hiding((notes, id) => notes.delete(id)),
  purge: hiding((notes, id) => notes.delete(id).then(() => notes.purge(id))),
  async show(story, n) {
    const note = await story.pick(n);
    if (note?.deleted) await story.notes.restore(note.id);
    else if (note) await story.notes.update(note.id, { visibility: 'public', status: 'published' });
  },
};

const EVENTS = {
  ...WRITES,
  idle: checkWorld,
  /** Makes a write and works on it, until the nth thing that it does is its last. */
  async kill(story, n) {
    const { blog } = story;
    const writes = Object.values(WRITES);
    blog.dieAfter(1 + (n % 40));
    try {
      await writes[n % writes.length](story, n);
      for (let i = 0; i < 3; i++) await blog.site.services.queue.runDue();
    } catch (error) {
      if (!blog.isDead) throw error;
    }
    blog.dieAfter(0);
    story.cutOff += (await blog.site.services.queue.list()).filter(({ heldUntil }) => heldUntil).length;
    await blog.start();
  },
  async backUp({ blog, target }) {
    expect((await blog.command(['backup', target])).code).toBe(0);
  },
  async restore(story) {
    const { blog, target } = story;
    const before = await storedNotes(blog.site);
    await blog.stop();
    expect(await blog.command(['restore', target, '--force'])).toMatchObject({ code: 0 });
    await blog.start();
    const after = await storedNotes(blog.site);
    for (const [word, note] of Object.entries(before)) {
      if (isListed(note) && !after[word]) story.lost.add(word);
      if (isListed(note) && after[word] && !isListed(after[word])) story.countHiding(word);
    }
  },
  async jump({ blog }, n) {
    blog.advance([-DAY, -HOUR, HOUR, DAY][n % 4]);
    await blog.start();
  },
  async move(story) {
    await story.blog.start({ SITE_URL: story.blog.settings.SITE_URL === HOME ? NEW_HOME : HOME });
    story.isHeld = story.blog.settings.SITE_URL !== story.sendsFrom;
  },
  async resume(story) {
    story.isHeld = false;
    story.sendsFrom = story.blog.settings.SITE_URL;
    await story.blog.command(['resume']);
  },
};

async function checkWorld(story) {
  const before = JSON.stringify(story.blog.world.state);
  await story.blog.idle();
  if (story.isHeld) expect(JSON.stringify(story.blog.world.state), 'held').toBe(before);
  story.latestTime = Math.max(story.latestTime, story.blog.now());
  await expectNothingHiddenShows(story);
  expectNothingSentTwice(story);
  expectNothingPublicWithdrawn(story);
}

async function expectNothingHiddenShows({ blog, words, lost, dueAt, latestTime, isHeld }) {
  const notes = await storedNotes(blog.site);
  const paths = ['', 'feed.xml', 'api/notes', ...words.map((word) => `note/${word}`)];
  const pages = (await Promise.all(paths.map(blog.site.text))).join();
  for (const word of words) {
    const isHidden = notes[word] ? !isListed(notes[word]) || dueAt.get(word) > latestTime : !lost.has(word);
    if (!isHidden) continue;
    expect(pages.includes(`About ${word},`), `${word} is shown`).toBe(false);
    if (!isHeld) expect(blog.copiesOf(word), `${word} is out there`).toEqual(NOWHERE);
  }
}

const wordIn = ({ content }) => /About (\w+),/.exec(content)[1];

function expectNothingSentTwice({ blog, words, cutOff }) {
  const wordsById = new Map();
  const deleted = new Set();
  for (const { type, object } of blog.toldTo()) {
    if (type === 'Delete') {
      deleted.add(object.id);
      continue;
    }
    expect(deleted.has(object.id), `${object.id} is used after its Delete`).toBe(false);
    expect(wordsById.get(object.id) ?? wordIn(object), `${object.id} is used again`).toBe(wordIn(object));
    wordsById.set(object.id, wordIn(object));
  }
  const ids = blog.toldTo().map(({ id }) => id);
  expect(ids.length - new Set(ids).size, 'repeated deliveries').toBeLessThanOrEqual(cutOff);
  for (const word of words) {
    expect(Math.max(...Object.values(blog.copiesOf(word))), `copies of ${word}`).toBeLessThanOrEqual(1);
  }
}

function expectNothingPublicWithdrawn({ blog, words, hidings }) {
  const created = new Map(
    blog.toldTo().flatMap(({ type, object }) => (type === 'Create' ? [[object.id, object]] : [])),
  );
  for (const word of words) {
    const count = (posts) => posts.filter((post) => wordIn(post) === word).length;
    const deletes = count([...created.values()]) - blog.copiesOf(word).fediverse;
    const removals = count(blog.world.removedStatuses);
    expect(Math.max(deletes, removals), `withdrawals of ${word}`).toBeLessThanOrEqual(hidings.get(word) ?? 0);
  }
}

/** In the end, each post that has never been hidden has reached every channel. */
async function expectAllArrived(story) {
  const { blog } = story;
  await EVENTS.resume(story);
  blog.advance(Math.max(0, story.latestTime - blog.now()) + HOUR);
  await checkWorld(story);
  for (const [word, note] of Object.entries(await storedNotes(blog.site))) {
    if (story.hidings.has(word)) continue;
    expect(publishedAt(note)).toBeLessThan(blog.now());
    expect(blog.copiesOf(word), word).toEqual(EVERYWHERE);
    expect(blog.mentionsOf(word), word).not.toEqual([]);
  }
}

const names = [...Object.keys(EVENTS), 'post', 'idle', 'idle', 'kill', 'kill'];
const events = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(1000)), { minLength: 30, maxLength: 30 });

test.each(fc.sample(events, { seed: SCALE, numRuns: RUNS, unbiased: true }).map((steps) => [steps]))(
  'story %# shows nothing hidden, sends nothing twice, and withdraws nothing public',
  async (steps) => {
    const story = new Story(await ConnectedSite.open(), await temporaryFolder());
    const opening = [['post'], ['post'], ['idle'], ['schedule'], ['backUp']];
    for (const [name, n] of [...opening, ...steps]) {
      await EVENTS[name](story, n);
      story.latestTime = Math.max(story.latestTime, story.blog.now());
    }
    await expectAllArrived(story);
  },
);
