import { readSettings } from '#config/settings';
import { DAY, MINUTE } from '#core/clock';
import { forwardingStore } from '#core/notes';
import { Dispatcher } from '#core/publishing';
import { openStorage } from '#http-koa/composition/open-storage';
import { expect, vi } from 'vitest';
import { starpunk } from './command.js';
import { temporaryFolder } from './folders.js';
import { CHANNEL_SETTINGS, OutsideWorld } from './outside-world.js';
import { accountKey, openTestSite } from './site.js';
import { settled } from './web.js';

export const HOME = 'https://blog.example/';
export const NEW_HOME = 'https://moved.example/';
export const LINKED = 'https://linked.example/';

/** Every page has a Webmention endpoint. `mentions` has the form of each Webmention that arrives. */
class LinkedSites {
  mentions = [];

  async request({ url, method, body }) {
    if (method === 'POST') this.mentions.push(Object.fromEntries(new URLSearchParams(String(body))));
    const headers = new Headers({ 'content-type': 'text/html' });
    return { url, status: 200, headers, body: Buffer.from('<link rel="webmention" href="/endpoint">') };
  }
}

/**
 * A site with every channel switched on, and one follower, in an `OutsideWorld`. It can be stopped, killed and started
 * again, with other settings or another time. `site` is the running test site.
 */
export class ConnectedSite {
  world = new OutsideWorld({ key: accountKey() }, new LinkedSites());
  /** Its clock starts in the past, since commands go by the real one. */
  #offset = -30 * DAY;
  /** How many more writes and requests it lives to see. */
  #stepsLeft = Infinity;

  static async open(settings) {
    const blog = new ConnectedSite();
    const DATA_PATH = await temporaryFolder();
    await blog.start({
      SITE_URL: HOME,
      FEDIVERSE_USERNAME: 'owner',
      ...CHANNEL_SETTINGS,
      DATA_PATH,
      ...settings,
    });
    await blog.gainFollower('alice');
    return blog;
  }

  now = () => Date.now() + this.#offset;

  advance(ms) {
    this.#offset += ms;
  }

  /** Starts the site, or starts it again, with these settings changed. */
  async start(changes) {
    await this.stop();
    this.settings = { ...this.settings, ...changes };
    this.#stepsLeft = Infinity;
    const looks = vi.spyOn(Dispatcher.prototype, 'lookAtAll').mockClear();
    const storage = this.#mortal(await openStorage(readSettings(this.settings)));
    const http = { request: (request) => this.#step(() => this.world.request(request)) };
    this.site = await openTestSite(this.settings, { storage, http, clock: this.now });
    await expect.poll(() => looks.mock.settledResults.map(({ type }) => type)).toContain('fulfilled');
  }

  async stop() {
    await this.site?.close();
    this.site = undefined;
  }

  /** Nothing that the site does after this many more writes or requests has any effect, nor does it hear of the last. */
  dieAfter(steps) {
    this.#stepsLeft = steps;
  }

  get isDead() {
    return this.#stepsLeft <= 0;
  }

  /** Lets some minutes pass, in which the queue does all that it can. */
  async idle() {
    for (let round = 0; round < 2; round++) {
      this.advance(2 * MINUTE);
      const { queue } = this.site.services;
      await ((await queue.isHeld()) ? queue.runDue() : settled(this.site));
    }
  }

  /** Runs a command on the site's data. */
  command(args, changes) {
    return starpunk(this.settings.DATA_PATH, args, { ...this.settings, ...changes });
  }

  /** Posts a word, as its own slug, with a link and a wish for a copy on Mastodon. */
  post(word, fields) {
    const content = `About ${word}, see ${LINKED}${word}`;
    return this.site.services.notes.create({ content, slug: word, syndicateTo: ['mastodon'], ...fields });
  }

  async receive(user, fields) {
    const request = this.world.activityFrom(user, fields, this.settings.SITE_URL, this.now());
    expect(await this.site.get('ap/inbox', request)).toMatchObject({ status: 202 });
    await this.idle();
  }

  gainFollower(user) {
    return this.receive(user, { type: 'Follow', object: `${this.settings.SITE_URL}ap/actor` });
  }

  /** The activities about posts that a follower has been sent. */
  toldTo(user = 'alice') {
    return this.world.state.activities.filter(
      ({ recipient, object }) => recipient === user && object.id?.includes('/ap/notes/'),
    );
  }

  /** The posts that a follower's server has, after all their edits and removals. */
  timeline(user) {
    const posts = new Map();
    for (const { type, object } of this.toldTo(user))
      posts.set(object.id, type === 'Delete' ? undefined : object);
    return [...posts.values()].filter(Boolean);
  }

  /** How often a word stands on each channel that keeps copies. */
  copiesOf(word) {
    const { statuses, files } = this.world.state;
    const count = (posts) => posts.filter(({ content }) => content.includes(`About ${word},`)).length;
    const isInCopy = Object.values(files).some((text) => text.includes(`About ${word},`));
    return { fediverse: count(this.timeline()), mastodon: count(statuses), staticCopy: Number(isInCopy) };
  }

  /** The sources of the Webmentions that have gone to the link of a word's post. */
  mentionsOf(word) {
    return this.world.otherSites.mentions
      .filter(({ target }) => target === LINKED + word)
      .map(({ source }) => source);
  }

  async #step(action) {
    if (this.isDead) throw new Error('The site has been killed.');
    this.#stepsLeft--;
    const result = await action();
    if (this.isDead) throw new Error('The site has been killed.');
    return result;
  }

  #mortal(storage) {
    const writing = (store, names) =>
      Object.fromEntries(names.map((name) => [name, (...args) => this.#step(() => store[name](...args))]));
    return {
      notes: forwardingStore(storage.notes, writing(storage.notes, ['save', 'purge'])),
      records(collection) {
        const store = storage.records(collection);
        return {
          get: (key) => store.get(key),
          getMany: (keys) => store.getMany(keys),
          list: (prefix) => store.list(prefix),
          ...writing(store, ['put', 'update', 'delete']),
        };
      },
      collections: () => storage.collections(),
      ping: () => storage.ping(),
      close: () => storage.close(),
      liveFolder: storage.liveFolder,
    };
  }
}

export const EVERYWHERE = { fediverse: 1, mastodon: 1, staticCopy: 1 };
export const NOWHERE = { fediverse: 0, mastodon: 0, staticCopy: 0 };
