// Uses a site of the first release as an owner, apps and strangers would, so that it stores one of everything.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serve } from '../../support/client.js';
import { DAY, MADE_AT, MINUTE, OtherSites } from '../../support/old-site.js';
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

const JOB_KINDS = ['cite', 'cites', 'crosspost', 'go-live', 'ping', 'pings', 'send', 'sends', 'verify'];

/** Resolves with the secrets and addresses that the tests need. `scratch` is a folder for other files. */
export async function fillSite(checkout, settings, scratch) {
  importOldBlog(checkout, settings, scratch);
  writeFileSync(join(settings.DATA_PATH, 'custom.css'), 'body { color: teal }\n');

  const time = { now: MADE_AT - 2 * DAY };
  const web = new OtherSites(await picture(64, 'orange'));
  const { services, elsewhere, start } = await openRelease(checkout, settings, time, web);
  const client = await serve(start());
  const secrets = await grantAccess(services, client);
  const site = { services, client, time, web, elsewhere, service: elsewhere.uid, token: secrets.token };

  const media = await writePosts(site);
  await editOnDisk(site);
  await receiveMentions(site);
  time.now = MADE_AT;
  await leaveJobs(site);
  const purgedId = await purgeNewest(site);
  await client.close();
  return { ...secrets, media, purgedId };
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
