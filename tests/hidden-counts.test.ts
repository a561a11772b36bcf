import { DAY } from '#core/clock';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';

test('the counts of tags and months follow every change, and leave out what is hidden', async () => {
  const site = await openTestSite();
  const { notes } = site.services;
  const reader = notes.as('visitor');
  const create = (tag, more) =>
    notes.create({
      content: tag,
      properties: { category: [tag] },
      published: '2020-05-01T12:00:00Z',
      ...more,
    });
  const counts = async () => [
    (await reader.tags()).map(({ name, count }) => `${name} ${count}`).join(),
    (await reader.months()).length,
  ];

  await create('MILLS', { visibility: 'private', published: '2019-01-01T12:00:00Z' });
  const first = await create('Mills');
  const second = await create('mills');
  await create('Soon', { published: new Date(Date.now() + DAY).toISOString() });
  expect(await counts()).toEqual(['Mills 2', 1]);
  await notes.update(second.id, { content: 'Edited' });
  await notes.delete(first.id);
  expect(await counts()).toEqual(['mills 1', 1]);
  await notes.purge(first.id);
  await notes.update(second.id, { status: 'draft' });
  expect(await counts()).toEqual(['', 0]);
  site.advance(2 * DAY);
  await notes.update(second.id, { status: 'published' });
  expect(await counts()).toEqual(['mills 1,Soon 1', 2]);
});
