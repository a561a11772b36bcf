import { memoryStorage, NoteService } from 'starpunk/core';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';
import { ownerOf } from './support/visitor.js';

// An app may see the hidden notes that it made. A note from the editor, a file or an import has no app, and
// neither has a visitor: that must not count as the same app.
const HIDDEN = {
  draft: { status: 'draft' },
  private: { visibility: 'private' },
  scheduled: { published: '2999-01-01T00:00:00Z' },
};
const UNLISTED = { unlisted: { visibility: 'unlisted' } };

test('hides the notes that the owner wrote in the editor from visitors and apps', async () => {
  const site = await openTestSite();
  const owner = await ownerOf(site);
  await owner.submit('admin/new', { content: 'Common words' });
  for (const [kind, fields] of Object.entries({ ...HIDDEN, ...UNLISTED })) {
    await owner.submit('admin/new', {
      content: `Common zebra ${kind}`,
      slug: kind,
      tags: 'zebra',
      ...fields,
    });
    expect(await owner.text(`note/${kind}`)).toContain(`Common zebra ${kind}`);
  }

  const appToken = await site.tokenWith('create');
  for (const headers of [{}, { Authorization: `Bearer ${appToken}` }]) {
    for (const kind of Object.keys(HIDDEN)) {
      for (const path of [`note/${kind}`, `api/notes/${kind}`]) {
        expect((await site.get(path, { headers })).status, path).toBe(404);
      }
    }
    for (const path of ['', 'feed.xml', 'feed.json', 'search?q=common', 'api/notes', 'api/notes?q=common']) {
      const text = await (await site.get(path, { headers })).text();
      expect(text, path).toContain('common-words');
      expect(text, path).not.toContain('zebra');
    }
  }
  expect(await site.text('tags')).not.toContain('zebra');
  expect((await site.answer('q=source', appToken)).items).toHaveLength(1);
});

test.each([['visitor'], [{ scopes: ['create'] }]])('the library hides them from %j', async (viewer) => {
  const notes = new NoteService({ store: memoryStorage().notes, clock: Date.now });
  for (const [kind, input] of Object.entries({ ...HIDDEN, ...UNLISTED })) {
    await notes.create({ content: 'Zebra', slug: kind, tags: ['zebra'], ...input });
  }
  const reader = notes.as(viewer);
  for (const kind of Object.keys(HIDDEN)) {
    await expect(reader.find(kind)).rejects.toMatchObject({ code: 'not_found' });
  }
  expect((await reader.list()).notes).toEqual([]);
  expect(await reader.tags()).toEqual([]);
  expect((await notes.as('owner').list()).notes).toHaveLength(4);
});
