import { DAY, HOUR } from '#core/clock';
import { expect, test } from 'vitest';
import { ConnectedSite, EVERYWHERE, NOWHERE } from './support/connected-site.js';
import { temporaryFolder } from './support/folders.js';
import { letTimePass } from './support/hurry.js';
import { openTestSite } from './support/site.js';
import { command } from './support/stored.js';

test.each([HOUR, 400 * DAY])(
  'a clock that is %i ms behind withdraws nothing, and keeps nothing from being withdrawn',
  async (lag) => {
    const blog = await ConnectedSite.open();
    await blog.post('stays');
    const { id } = await blog.post('goes');
    await blog.post('planned', { published: new Date(blog.now() + DAY).toISOString() });
    await blog.idle();

    blog.advance(-lag);
    await blog.start();
    await blog.idle();
    expect(blog.toldTo().map(({ type }) => type)).toEqual(['Create', 'Create']);
    await blog.site.services.notes.update(id, { visibility: 'private' });
    await blog.post('meanwhile');
    await blog.idle();
    const copies = () => ['stays', 'goes', 'planned', 'meanwhile'].map((word) => blog.copiesOf(word));
    expect(copies()).toEqual([EVERYWHERE, NOWHERE, NOWHERE, EVERYWHERE]);

    blog.advance(lag + DAY);
    await blog.start();
    await blog.idle();
    expect(copies()).toEqual([EVERYWHERE, NOWHERE, EVERYWHERE, EVERYWHERE]);
    expect(blog.mentionsOf('stays')).toHaveLength(1);
  },
);

test('a snapshot that is made under a clock that is behind is still the newest', async () => {
  const [site, target] = [await openTestSite(), await temporaryFolder()];
  await site.create('content=Early');
  const first = (await command(site, ['backup', target])).stdout;
  await site.create('content=Late');
  letTimePass(-DAY);
  const second = (await command(site, ['backup', target])).stdout;
  expect((await command(site, ['backup', target, '--prune', '1'])).stdout).toBe(`removed ${first}`);
  expect((await command(site, ['restore', target], { DATA_PATH: await temporaryFolder() })).stdout).toBe(
    second,
  );
});
