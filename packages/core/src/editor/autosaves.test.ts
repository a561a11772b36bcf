import { MINUTE } from '#core/clock';
import { newNote } from '#core/notes';
import { memoryStorage } from '#core/storage';
import { expect, test } from 'vitest';
import { Autosaves } from './autosaves.js';

test('a long sitting leaves one autosave for every quarter of an hour in the history', async () => {
  const autosaves = new Autosaves(memoryStorage().records('autosaves'));
  const versions = [];
  for (let version = 1; version <= 41; version++) {
    const input = { content: 'word '.repeat(version), status: 'draft' };
    const note = newNote(input, { id: 1, version }, '2024-05-01T09:00:00Z', 'UTC');
    await autosaves.record(note, true);
    versions.push({ note, replacedAt: version * MINUTE });
  }
  const current = versions.pop().note;
  const listed = (await autosaves.list(current, versions)).filter(({ isFolded }) => !isFolded);
  expect(listed.map(({ number }) => number)).toEqual([16, 31]);
});
