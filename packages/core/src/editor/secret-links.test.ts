import { MemoryNoteStore, NoteService } from '#core/notes';
import { MemoryRecordStore } from '#core/records';
import { SiteUrls } from '#core/site-urls';
import { expect, test } from 'vitest';
import { SecretLinks } from './secret-links.js';

/** The links hear of no change, as when a command writes while the server is stopped. */
async function sharedDraft(properties) {
  const store = new MemoryNoteStore();
  const notes = new NoteService({ store });
  const links = new SecretLinks(new MemoryRecordStore(), store, new SiteUrls('http://localhost/'), Date.now);
  await links.create(await notes.create({ content: 'For a friend', status: 'draft', properties }));
  const key = new URL(await links.urlOf(1)).searchParams.get('key');
  return { notes, open: () => links.open(key) };
}

test('a link follows its draft to a new slug, and never opens another that has got its id', async () => {
  const { notes, open } = await sharedDraft();
  await notes.update(1, { slug: 'renamed' });
  expect((await open()).content).toBe('For a friend');
  await notes.delete(1);
  await notes.purge(1);
  await notes.create({ content: 'From an import', status: 'draft' }, { id: 1 });
  await expect(open()).rejects.toMatchObject({ code: 'not_found' });
});

test("a link gives no hidden place away, also to a host's own view", async () => {
  const { open } = await sharedDraft({ location: ['geo:48.1,11.5'], 'location-visibility': ['private'] });
  expect(JSON.stringify(await open())).not.toContain('48.1');
});
