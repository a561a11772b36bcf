import { StarPunkError } from '#core/errors';
import { NoteService } from '#core/notes';
import { expect, test, vi } from 'vitest';
import { folderWith } from './support/folders.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';

/** More than one batch. */
const SIZE = 105;

function blogOf(name, size) {
  const file = (i) => [
    `_posts/2020-01-01-${name}-${i}.md`,
    `---\ntitle: ${name} ${i}\n---\nWords of ${name} ${i}`,
  ];
  return folderWith(Object.fromEntries(Array.from({ length: size }, (_, i) => file(i))));
}

const WAYS_TO_STOP = {
  'Ctrl+C': () => process.emit('SIGINT'),
  'a storage that fails': () => {
    throw new StarPunkError('temporarily_unavailable', 'The disk is gone.');
  },
};

/** A site with one blog imported, and the import of a second stopped right after its third post is stored. */
async function stoppedImport(way) {
  const [site, first, second] = [
    await openTestSite(),
    await blogOf('first', 3),
    await blogOf('second', SIZE),
  ];
  await command(site, ['import', first]);
  const { create } = NoteService.prototype;
  let stored = 0;
  const spy = vi.spyOn(NoteService.prototype, 'create').mockImplementation(async function (...args) {
    const note = await create.apply(this, args);
    if (++stored === 3) WAYS_TO_STOP[way]();
    return note;
  });
  expect(await command(site, ['import', second])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^\d+ added/),
    stderr: expect.stringContaining('take it back with --undo'),
  });
  spy.mockRestore();
  const slugs = async () => Object.keys(await storedNotes(site)).sort();
  expect((await slugs()).length).toBeGreaterThan(5);
  return { site, second, slugs };
}

test.each(Object.keys(WAYS_TO_STOP))(
  'an import that %s has stopped is the one that undo takes back',
  async (way) => {
    const { site, second, slugs } = await stoppedImport(way);
    expect((await command(site, ['import', '--undo'])).stderr).toContain(`unfinished import of ${second}`);
    expect(await slugs()).toEqual(['first-0', 'first-1', 'first-2']);
  },
);

test('an import that has stopped can be finished, and then undone as one', async () => {
  const { site, second, slugs } = await stoppedImport('Ctrl+C');
  expect((await command(site, ['import', second])).code).toBe(0);
  expect(await slugs()).toHaveLength(3 + SIZE);
  expect((await command(site, ['import', '--undo'])).stdout).toContain(`${second}: ${SIZE} removed`);
  expect(await slugs()).toEqual(['first-0', 'first-1', 'first-2']);
});
