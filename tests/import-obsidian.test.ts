import { expect, test } from 'vitest';
import { quarters } from './support/images.js';
import { importedFolder, post } from './support/imported-folder.js';

test.each([[{ '.obsidian/app.json': '{}' }], [{}]])(
  'publishes only the marked notes of a vault (%#)',
  async (settings) => {
    const { publicSlugs, notes } = await importedFolder({
      ...settings,
      'A.md': post('publish: true'),
      'B.md': post('dg-publish: true'),
      'C.md': post('share: true'),
      'D.md': post('publish: false'),
      'Diary.md': 'Dear diary',
      'Templates/Daily.md': post('publish: true'),
      '.trash/Gone.md': post('publish: true'),
    });
    expect(publicSlugs).toEqual(['a', 'b', 'c']);
    expect(Object.keys(notes)).toHaveLength(5);
  },
);

test('converts links and pictures, and shows neither comments nor embedded notes', async () => {
  const { notes, html, slugsAt } = await importedFolder({
    '.obsidian/app.json': '{}',
    'files/my wheel.png': await quarters().png().toBuffer(),
    'Places/Old Mill.md': post('publish: true'),
    'Diary.md': 'SECRET',
    'Walk.md': post(
      'publish: true',
      '[[old mill|The mill]] %%SECRET%% `[[x]]` ^a1\n![[my wheel.png|300]] ![[Diary]]\n\n%% SECRET',
    ),
  });
  expect(notes.walk.properties.name).toEqual(['Walk']);
  expect(notes.walk.content).toMatch(
    /^\[The mill\]\(\/Places\/Old\+Mill\) {2}`\[\[x\]\]`\n!\[\]\(http\S+\/media\//,
  );
  expect(notes.walk.content).not.toContain('SECRET');
  expect(html('walk')).toContain('<br');
  expect(await slugsAt('Places/Old+Mill')).toEqual(['old-mill']);
});

test('joins lines with strict line breaks', async () => {
  const { html } = await importedFolder({
    '.obsidian/app.json': '{"strictLineBreaks":true}',
    'A.md': 'One\ntwo',
  });
  expect(html('a')).not.toContain('<br');
});
