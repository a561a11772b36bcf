// Uses a site of the release as an owner, apps and strangers would, so that it stores one of everything.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import sharp from 'sharp';
import { serve } from '../support/client.js';
import { DAY, HOME, MADE_AT, MINUTE, OtherSites, PASSWORD } from '../support/old-site.js';
import { newPasskey, registration } from '../support/passkey.js';
import { postsWith } from './posts.js';
import { openRelease, runCommand, stopQueue } from './release.js';

const JOB_KINDS = ['cite', 'cites', 'crosspost', 'go-live', 'ping', 'pings', 'send', 'sends', 'verify'];

const IMPORTED = `---
title: From the old blog
slug: imported
date: 2015-04-03T10:00:00+02:00
aliases: [/2015/04/old-address.html]
---
Imported words
`;

const picture = (width, background) =>
  sharp({ create: { width, height: width / 4, channels: 3, background } })
    .png()
    .toBuffer();

async function until(isDone) {
  for (let tries = 0; tries < 600; tries++) {
    if (await isDone()) return;
    await pause(50);
  }
  assert.fail(`Gave up waiting for ${isDone}`);
}

/** Resolves with the secrets and addresses that the tests need. `scratch` is a folder for other files. */
export async function fillSite(checkout, settings, scratch) {
  mkdirSync(join(scratch, 'old-blog'));
  writeFileSync(join(scratch, 'old-blog/post.md'), IMPORTED);
  runCommand(checkout, settings, ['import', join(scratch, 'old-blog')]);
  writeFileSync(join(settings.DATA_PATH, 'custom.css'), 'body { color: teal }\n');

  const time = { now: MADE_AT - 2 * DAY };
  const web = new OtherSites(await picture(64, 'orange'));
  const { services, elsewhere, start } = await openRelease(checkout, settings, time, web);
  const client = await serve(start());
  const secrets = await grantAccess(services, client);
  const site = { services, client, time, web, elsewhere, token: secrets.token };

  const media = await writePosts(site);
  await editOnDisk(site);
  await receiveMentions(site);
  time.now = MADE_AT;
  await leaveJobs(site);
  const purgedId = await purgeNewest(site);
  await client.close();
  return { ...secrets, media, purgedId };
}

async function grantAccess({ tokens, password, passkeys, loginLinks }, client) {
  const scopes = ['create', 'update', 'delete', 'media'];
  const token = await tokens.create({ name: 'Phone', scopes, clientId: 'https://app.example/' });
  const draftToken = await tokens.create({ name: 'Drafts only', scopes: ['draft'] });
  const revokedToken = await tokens.create({ name: 'Lost phone', scopes });
  await tokens.revoke(revokedToken);
  await password.set(PASSWORD);

  const passkey = newPasskey();
  const { challenge } = await passkeys.registrationOptions('Blog', HOME);
  await passkeys.register('Laptop key', registration(passkey, challenge));

  const signedIn = await client.submit('auth/link', new URL(await loginLinks.create()).searchParams);
  const [, session] = /starpunk_session=([^;]+)/.exec(signedIn.headers.get('Set-Cookie'));
  return { token, draftToken, revokedToken, passkey, session };
}

async function send({ client, token, time }, request) {
  time.now += 1000;
  const response = await client.micropub(request, token);
  assert.ok(response.ok, await response.text());
}

function create(site, slug, properties, type = ['h-entry']) {
  return send(site, { type, properties: { ...properties, 'mp-slug': [slug] } });
}

function queueRests({ services, time }) {
  const isBusy = ({ runAt, heldUntil }) => heldUntil || runAt <= time.now;
  return until(async () => !(await services.queue.list()).some(isBusy));
}

async function writePosts(site) {
  const { client, services, token } = site;
  const media = {
    photo: await client.upload('sea.png', await picture(1600, 'navy'), token),
    file: await client.upload('paper.pdf', '%PDF-1.4\n%%EOF\n', token),
    unused: await client.upload('unused.png', await picture(64, 'green'), token),
  };
  await services.profile.set({ name: 'Ada Owner', photo: media.photo, bio: 'Writes small things' });
  for (const [slug, { type, properties }] of Object.entries(postsWith(media))) {
    await create(site, slug, properties, type);
  }
  await send(site, { action: 'delete', url: `${HOME}note/a-deleted` });
  for (const [from, to] of [
    ['first-slug', 'second-slug'],
    ['second-slug', 'third-slug'],
  ]) {
    await send(site, { action: 'update', url: `${HOME}note/${from}`, replace: { 'mp-slug': [to] } });
  }
  // The editor and the library make notes that belong to no app.
  await services.notes.create({ slug: 'no-app', content: 'Zebra of no app', visibility: 'private' });
  await queueRests(site);
  return media;
}

async function editOnDisk({ services: { notes, settings } }) {
  const find = () => notes.as('owner').find('edited-on-disk');
  const { id, file } = await find();
  const content = 'What the text editor wrote';
  if (!file) return notes.update(id, { content });
  const path = join(settings.notesPath, file.path);
  writeFileSync(path, readFileSync(path, 'utf8').replace('What the app wrote', content));
  await until(async () => (await find()).content === content);
}

async function mention({ client }, source) {
  const response = await client.submit('webmention', { source, target: `${HOME}note/plain-words` });
  assert.equal(response.status, 202, await response.text());
}

async function receiveMentions(site) {
  const { mentions } = site.services;
  for (const name of ['friend', 'newcomer', 'spam', 'rude']) await mention(site, `https://${name}.example/1`);
  await queueRests(site);
  const received = await mentions.all();
  const idFrom = (host) => received.find((found) => found.host === host).id;
  await mentions.approve(idFrom('friend.example'));
  await mentions.delete(idFrom('rude.example'));
  await mentions.block('spam.example');
}

/** Leaves a job that has failed for good, jobs that wait for a second try, and jobs that have not been tried. */
async function leaveJobs(site) {
  const { services, web, elsewhere } = site;
  const reply = (slug, more) =>
    create(site, slug, {
      content: [`A reply that is ${slug}`],
      category: [slug],
      'in-reply-to': [`https://there.example/${slug}`],
      'mp-syndicate-to': [elsewhere.uid],
      ...more,
    });

  web.status = 400;
  await create(site, 'refused', { content: ['The hub refuses to hear of this'], category: ['refused'] });
  await queueRests(site);

  web.status = 503;
  elsewhere.isDown = true;
  await reply('retried');
  await queueRests(site);

  stopQueue(services);
  await reply('untried');
  await mention(site, 'https://friend.example/2');
  await reply('scheduled', { published: [new Date(MADE_AT + DAY + MINUTE).toISOString()] });

  const kinds = new Set((await services.queue.list()).map(({ kind }) => kind));
  assert.deepEqual([...kinds].sort(), JOB_KINDS);
}

async function purgeNewest({ services: { notes } }) {
  const { id } = await notes.create({ content: 'Purged for good', status: 'draft' });
  await notes.delete(id);
  await notes.purge(id);
  return id;
}
