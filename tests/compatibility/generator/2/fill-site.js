// Uses a site of the second release as an owner, apps, followers and strangers would, so that it stores one of everything.
import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { FEDIVERSE, OutsideWorld } from '../../../support/outside-world.js';
import { serve } from '../../support/client.js';
import { DAY, HOME, MADE_AT, MINUTE, OtherSites } from '../../support/old-site.js';
import {
  create,
  grantAccess,
  importOldBlog,
  mention,
  picture,
  purgeNewest,
  queueRests,
  stopQueue,
  until,
  writePosts,
} from '../steps.js';
import { openRelease } from './release.js';

const JOB_KINDS = `backfeed cite cites crosspost fediverse-delivery fediverse-post fediverse-show go-live
  ping pings publish-copy remove-copy send sends verify`.split(/\s+/);

const CHOICES = {
  name: 'Saved name',
  description: 'Saved description',
  timeZone: 'Europe/London',
  profiles: ['https://profile.example/ada'],
  menu: [{ label: 'Saved link', url: 'https://link.example/' }],
  accent: '#aa3300',
  css: 'p { color: maroon }',
  fediverseUsername: 'ada',
};

/** Resolves with the secrets and addresses that the tests need, and with what is out in the world. */
export async function fillSite(checkout, settings, scratch) {
  importOldBlog(checkout, settings, scratch);
  const time = { now: MADE_AT - 2 * DAY };
  const key = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const world = new OutsideWorld({ key }, new OtherSites(await picture(64, 'orange')));
  const { services, start } = await openRelease(checkout, settings, time, world);
  await services.savedSettings.save(CHOICES);
  const client = await serve(start());
  const secrets = await grantAccess(services, client);
  const site = { services, client, time, world, service: 'mastodon', token: secrets.token };

  for (const user of ['alice', 'troll'])
    await tell(site, user, { type: 'Follow', object: `${HOME}ap/actor` });
  const media = await writePosts(site);
  const secretLink = await useTheAdmin(site);
  await receiveResponses(site, secrets.session);
  await publishCopy(site);
  time.now = MADE_AT;
  await queueRests(site);
  await leaveJobs(site);
  const purgedId = await purgeNewest(site);
  const { publicKey } = JSON.parse(await client.page('ap/actor'));
  await client.close();
  return { ...secrets, media, purgedId, secretLink, publicKey, world: world.state };
}

async function tell({ client, world, time }, user, fields) {
  const response = await client.request('ap/inbox', world.activityFrom(user, fields, HOME, time.now));
  assert.equal(response.status, 202, await response.text());
}

function find({ services }, slug) {
  return services.notes.as('owner').find(slug);
}

async function change(site, slug, input) {
  site.time.now += 1000;
  await site.services.notes.update((await find(site, slug)).id, input);
  await queueRests(site);
}

/** Makes pages, a history, a pin, a renamed tag, and a post in its second life. Resolves with a draft's secret link. */
async function useTheAdmin(site) {
  const { notes, tags, secretLinks } = site.services;
  await notes.create({ title: 'About', content: 'Who I am', page: true });
  await notes.create({ title: 'Hidden page', content: 'Zebra page', page: true, status: 'draft' });
  for (const content of ['Second wording', 'What the text editor wrote']) {
    await change(site, 'edited-on-disk', { content });
  }
  await change(site, 'article', { pinned: true });
  await tags.rename(await tags.plan('walks', 'Hikes'));
  await create(site, 'follow-up', { content: ['More'], 'in-reply-to': [`${HOME}note/article`] });

  for (const slug of ['returned', 'withdrawn']) {
    await create(site, slug, { content: [`The ${slug} post`], 'mp-syndicate-to': ['mastodon'] });
    await queueRests(site);
  }
  for (const visibility of ['private', 'public']) await change(site, 'returned', { visibility });

  const draft = await find(site, 'a-draft');
  await secretLinks.create(draft);
  return secretLinks.urlOf(draft.id);
}

async function receiveResponses(site, session) {
  const { responses } = site.services;
  for (const name of ['friend', 'newcomer', 'spam']) await mention(site, `https://${name}.example/1`);
  const id = `${HOME}ap/notes/${(await find(site, 'plain-words')).id}`;
  for (const user of ['alice', 'troll'])
    await tell(site, user, OutsideWorld.reply(user, id, `Words from ${user}`));
  await queueRests(site);

  const received = await responses.all();
  const idFrom = (sender) => received.find(({ host, account }) => [host, account].includes(sender)).id;
  await responses.approve(idFrom('friend.example'));
  await responses.approve(idFrom(`${FEDIVERSE}users/alice`));
  await responses.trustHost('trusted.example');
  await responses.block('spam.example');
  const [, csrf] = /name="csrf" value="([^"]+)"/.exec(await site.client.page('admin/mentions', session));
  const form = { csrf, id: idFrom(`${FEDIVERSE}users/troll`) };
  assert.equal((await site.client.submit('admin/mentions/block-author', form, session)).status, 303);
}

/** Neocities takes one update a minute. */
async function publishCopy(site) {
  await pause(1500);
  site.time.now += 2 * MINUTE;
  await until(() => site.world.state.files['note/plain-words/index.html']?.includes('Words from alice'));
  await queueRests(site);
}

/** Leaves jobs that wait for a second try, and jobs that have not been tried. */
async function leaveJobs(site) {
  const { services, world } = site;
  const reply = (slug, more) =>
    create(site, slug, {
      content: [`A reply that is ${slug}`],
      category: [slug],
      'in-reply-to': [`https://there.example/${slug}`],
      'mp-syndicate-to': ['mastodon'],
      ...more,
    });

  world.otherSites.status = 503;
  world.down = new Set(['fediverse.example', 'mastodon.example', 'neocities.org']);
  await reply('retried');
  await change(site, 'withdrawn', { visibility: 'private' });

  stopQueue(services);
  await reply('untried');
  await mention(site, 'https://friend.example/2');
  await tell(site, 'alice', { type: 'Like', object: `${HOME}ap/notes/${(await find(site, 'article')).id}` });
  await reply('scheduled', { published: [new Date(MADE_AT + DAY + MINUTE).toISOString()] });

  const kinds = new Set((await services.queue.list()).map(({ kind }) => kind));
  assert.deepEqual([...kinds].sort(), JOB_KINDS);
}
