// What the owner, apps and strangers do with a site of any release.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import sharp from 'sharp';
import { HOME, PASSWORD } from '../support/old-site.js';
import { newPasskey, registration } from '../support/passkey.js';
import { postsWith } from './posts.js';

const IMPORTED = `---
title: From the old blog
slug: imported
date: 2015-04-03T10:00:00+02:00
aliases: [/2015/04/old-address.html]
---
Imported words
`;

export const picture = (width, background) =>
  sharp({ create: { width, height: width / 4, channels: 3, background } })
    .png()
    .toBuffer();

export async function until(isDone) {
  for (let tries = 0; tries < 600; tries++) {
    if (await isDone()) return;
    await pause(50);
  }
  assert.fail(`Gave up waiting for ${isDone}`);
}

export function runCommand(checkout, settings, args) {
  const main = join(checkout, 'dist/cli/src/main.js');
  return execFileSync(process.execPath, [main, ...args], { env: settings, encoding: 'utf8' }).trim();
}

/** Leaves new jobs in the queue, as if the server stopped before it came to them. */
export function stopQueue({ queue }) {
  queue.runDue = async () => {};
}

export function importOldBlog(checkout, settings, scratch) {
  mkdirSync(join(scratch, 'old-blog'));
  writeFileSync(join(scratch, 'old-blog/post.md'), IMPORTED);
  runCommand(checkout, settings, ['import', join(scratch, 'old-blog')]);
}

export async function grantAccess({ tokens, password, passkeys, loginLinks }, client) {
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

export async function send({ client, token, time }, request) {
  time.now += 1000;
  const response = await client.micropub(request, token);
  assert.ok(response.ok, await response.text());
}

export function create(site, slug, properties, type = ['h-entry']) {
  return send(site, { type, properties: { ...properties, 'mp-slug': [slug] } });
}

export function queueRests({ services, time }) {
  const isBusy = ({ runAt, heldUntil }) => heldUntil || runAt <= time.now;
  return until(async () => !(await services.queue.list()).some(isBusy));
}

export async function writePosts(site) {
  const { client, services, token } = site;
  const media = {
    photo: await client.upload('sea.png', await picture(1600, 'navy'), token),
    file: await client.upload('paper.pdf', '%PDF-1.4\n%%EOF\n', token),
    unused: await client.upload('unused.png', await picture(64, 'green'), token),
  };
  await services.profile.set({ name: 'Ada Owner', photo: media.photo, bio: 'Writes small things' });
  for (const [slug, { type, properties }] of Object.entries(postsWith(media, site.service))) {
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

export async function mention({ client }, source) {
  const response = await client.submit('webmention', { source, target: `${HOME}note/plain-words` });
  assert.equal(response.status, 202, await response.text());
}

export async function purgeNewest({ services: { notes } }) {
  const { id } = await notes.create({ content: 'Purged for good', status: 'draft' });
  await notes.delete(id);
  await notes.purge(id);
  return id;
}
