import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { mf2 } from 'microformats-parser';
import { expect, test } from 'vitest';
import { starpunk } from './support/command.js';
import { filesIn, folderWith, temporaryFolder } from './support/folders.js';
import { formOf, quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';

const awkward = fc.constantFrom(
  '---\n',
  '\r\n',
  '\n',
  ' ',
  ': ',
  '#',
  ',',
  'null',
  '1.10',
  '\0',
  '\ufeff',
  '\u2028',
  '\x85',
  '"',
  '\\',
);
const text = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'binary' }), fc.lorem()))
  .map((parts) => parts.join(''));
const name = fc.constantFrom(
  'name',
  'category',
  'summary',
  'title',
  'date',
  'tags',
  'draft',
  '__proto__',
  'x y',
);
const input = fc.record(
  {
    content: text.map((content) => `${content}.`),
    format: fc.constantFrom('markdown', 'html'),
    type: fc.constantFrom('h-entry', 'h-event'),
    status: fc.constantFrom('draft', 'published'),
    visibility: fc.constantFrom('public', 'unlisted', 'private'),
    published: fc.constantFrom('1969-12-31T23:59:59.5-03:30', '2999-01-01T00:00:00+14:00'),
    properties: fc.dictionary(
      name,
      fc.array(fc.oneof(text, text, fc.jsonValue({ maxDepth: 2 })), { minLength: 1, maxLength: 2 }),
    ),
  },
  { requiredKeys: ['content'] },
);

test.each(['', 'starpunk.json'])(
  'importing export/%s into an empty site gives back every note and property',
  async (part) => {
    const [site, copy, folder] = [await openTestSite(), await openTestSite(), await temporaryFolder()];
    for (const [i, sample] of fc.sample(input, { seed: 6, numRuns: 100 }).entries()) {
      const { id } = await site.services.notes.create(JSON.parse(JSON.stringify(sample)));
      if (i % 7 === 0) await site.services.notes.update(id, { slug: `moved-${i}` });
      if (i % 11 === 0) await site.services.notes.delete(id);
    }
    expect((await command(site, ['export', folder])).code).toBe(0);
    expect(await command(copy, ['import', join(folder, part)])).toMatchObject({
      code: 0,
      stdout: '100 added, 0 already here, 0 failed\n',
    });
    const copied = await storedNotes(copy);
    for (const [slug, note] of Object.entries(await storedNotes(site)))
      expect(copied[slug]).toEqual({ ...note, origin: expect.any(String) });
    expect((await command(site, ['import', folder])).stdout).toMatch(/^0 added/);
  },
);

test('takes the media and the profile along, and shows them at the new address', async () => {
  const [site, copy, folder] = [await openTestSite(), await openTestSite(), await temporaryFolder()];
  await site.create(formOf(['content', 'Look'], ['photo', await quarters(600).jpeg().toBuffer()]));
  await site.services.profile.set({ name: 'The owner', photo: '', bio: '' });
  await command(site, ['export', folder]);
  await command(copy, ['import', folder]);
  const { photo, author } = (await copy.microformats('note/look')).items[0].properties;
  expect([photo[0].value ?? photo[0], author[0].value]).toEqual([
    expect.stringContaining(copy.url),
    'The owner',
  ]);
  expect(await filesIn(join(copy.dataPath, 'media'))).toEqual(await filesIn(join(site.dataPath, 'media')));
  expect((await command(site, ['export', folder])).stderr).toContain('not empty');
});

test('builds a static site whose every link leads to a file, with nothing hidden in it', async () => {
  const [site, folder] = [await openTestSite(), await temporaryFolder()];
  const base = 'https://example.com/blog/';
  for (let i = 0; i < 45; i++) await site.create(`content=Note ${i}&category=日本語`);
  await site.create(formOf(['content', 'Shown'], ['photo', await quarters(600).png().toBuffer()]));
  await site.create(
    formOf(['content', 'Zebra'], ['visibility', 'private'], ['photo', await quarters(700).png().toBuffer()]),
  );
  const doomed = await site.create('content=Zebra too');
  await command(site, ['build', folder]);
  await site.post({ action: 'delete', url: doomed });
  expect((await command(site, ['build', folder], { SITE_URL: base })).code).toBe(0);

  const files = await filesIn(folder);
  expect(files.filter((path) => path.startsWith('media/'))).toHaveLength(3);
  for (const path of files.filter((file) => !file.startsWith('media/'))) {
    const written = await readFile(join(folder, path), 'utf8');
    expect(written, path).not.toMatch(/zebra|localhost/i);
    for (const [, link] of written.matchAll(/(?:href|src)="(?:https:\/\/example\.com)?\/blog\/([^"]*)"/g)) {
      const target = decodeURIComponent(link).replace(/\?v=.*/, '');
      expect(files.includes(target) || files.includes(join(target, 'index.html')), `${link} in ${path}`).toBe(
        true,
      );
    }
  }
  const { rels } = mf2(await readFile(join(folder, 'page/2/index.html'), 'utf8'), { baseUrl: base });
  expect(rels).toMatchObject({ prev: [base], canonical: [`${base}page/2/`], next: [`${base}page/3/`] });
  expect((await command(site, ['build', await folderWith({ 'mine.txt': 'x' })])).code).toBe(1);

  const fromElsewhere = await starpunk(await temporaryFolder(), ['build', folder]);
  expect(fromElsewhere).toMatchObject({ code: 1, stderr: expect.stringContaining('There is no site at') });
  expect(await filesIn(folder)).toEqual(files);
});
