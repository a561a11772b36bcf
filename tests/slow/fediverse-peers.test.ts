import { expect, test } from 'vitest';
import { lacksFedify, lacksSnac, startFedify, startSnac } from '../support/fediverse-peers.js';
import { followerCount } from '../support/fediverse.js';
import { openTestSite } from '../support/site.js';
import { ownerOf } from '../support/visitor.js';

const SETTINGS = { FEDIVERSE_USERNAME: 'me', WEBMENTION_MODERATION: 'none' };

/** snac answers at once, and does the work seconds later. */
const soon = (look) => expect.poll(look, { timeout: 45_000, interval: 250 });

test.skipIf(lacksSnac)(
  'a user of snac2 follows the site, reads it, responds to it and leaves',
  async () => {
    const site = await openTestSite(SETTINGS);
    const snac = await startSnac();
    const actor = `${site.url}ap/actor`;
    await snac.submit('action', { action: 'Follow', actor: `me@${new URL(site.url).host}` });
    await soon(snac.log).toContain('confirmed follow');

    const note = await site.create({ content: ['A short note'], category: ['open web'] });
    const article = await site.create({ name: ['The old mill'], content: ['It stood by the river.'] });
    await soon(snac.timeline).toContain('A short note');
    await soon(snac.timeline).toMatch(/The old mill.*It stood by the river/s);

    const id = `${site.url}ap/notes/1`;
    await snac.submit('action', { action: 'Like', id, actor });
    await snac.submit('action', { action: 'Boost', id, actor });
    await snac.submit('note', { content: 'In the open', in_reply_to: id });
    await snac.submit('note', {
      content: 'Between us',
      in_reply_to: id,
      mentioned_only: 'on',
      visibility: 'mentioned',
    });
    await soon(() => site.text(note)).toMatch(/u-like h-cite.*u-repost h-cite.*In the open/s);
    const owner = await ownerOf(site);
    await soon(() => owner.text('admin/mentions')).toContain('Between us');
    expect(await site.text(note)).not.toContain('Between us');

    const reply = (await site.services.responses.under(1)).find(({ post }) => post.type === 'reply');
    await site.create({ 'in-reply-to': [reply.post.url], content: ['Thank you kindly'] });
    await site.update(note, { replace: { content: ['A mended note'] } });
    await site.post({ action: 'delete', url: article });
    await soon(snac.timeline).toContain('Thank you kindly');
    await soon(snac.timeline).toContain('A mended note');
    await soon(snac.timeline).not.toContain('It stood by the river');

    await snac.submit('action', { action: 'Unfollow', actor });
    await soon(() => followerCount(site)).toBe(0);
    expect(snac.log()).not.toContain('bad signature');
  },
  240_000,
);

test.skipIf(lacksFedify)(
  'Fedify is accepted with RFC 9421 signatures, and understands the site',
  async () => {
    const site = await openTestSite(SETTINGS);
    const fedify = await startFedify();
    const actor = `${site.url}ap/actor`;
    fedify.ask({ follow: actor });
    await soon(() => fedify.reports).toContainEqual({ got: 'Accept', object: 'Follow' });
    const url = await site.create({ name: ['Title'], content: ['Text'] });
    await soon(() => fedify.reports).toContainEqual({
      got: 'Create',
      object: 'Article',
      content: expect.stringContaining('Text'),
    });

    fedify.ask({ replyTo: `${site.url}ap/notes/1`, author: actor });
    await soon(() => site.text(url)).toContain('From Fedify');
    await soon(() => fedify.reports.filter(({ status }) => status)).toEqual(
      Array(2).fill({ isRfc9421: true, status: 202 }),
    );
  },
  180_000,
);
