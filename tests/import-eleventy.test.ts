import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importedFolder, post } from './support/imported-folder.js';

const CONFIG = {
  'eleventy.config.js': 'export default () => ({ dir: { input: "src" }, markdownTemplateEngine: "njk" });',
};

test('keeps hidden all that Eleventy did not publish', async () => {
  const { publicSlugs, notes } = await importedFolder({
    ...CONFIG,
    '.eleventyignore': 'src/old/**\n*.wip.md',
    'src/posts/2020-01-01-shown.md': post(),
    'src/posts/2020-01-01-a.wip.md': post(),
    'src/posts/2020-01-01-off.md': post('permalink: false'),
    'src/posts/2020-01-01-apart.md': post('eleventyExcludeFromCollections: true'),
    'src/posts/2020-01-01-scripted.md': '---js\nconst draft = true;\n---\nWords',
    'src/old/2020-01-01-old.md': post(),
    'src/ideas/ideas.11tydata.js': 'module.exports = { permalink: false };',
    'src/ideas/2020-01-01-idea.md': post(),
    'src/maybe/maybe.11tydata.js': 'export default { draft: process.env.CI };',
    'src/maybe/2020-01-01-maybe.md': post(),
    'src/_includes/part.md': post(),
    'docs/setup.md': post(),
  });
  expect(publicSlugs).toEqual(['shown']);
  expect(notes.apart.visibility).toBe('unlisted');
});

test("takes addresses, tags and variables from the folders' data", async () => {
  const { notes, slugsAt } = await importedFolder({
    ...CONFIG,
    'src/_data/site.js': "export default { name: 'Mill' }",
    'src/posts/posts.json':
      '{ "tags": "posts", "permalink": "blog/{{ page.date | date: \'%Y\' }}/{{ page.fileSlug }}/index.html" }',
    'src/posts/old-mill/2020-05-06-index.md': post('tags: [water]', '{{ site.name }}{# SECRET #}'),
    'src/notes/2019-06-01.md': 'A note',
  });
  expect(notes['old-mill']).toMatchObject({
    content: 'Mill',
    published: '2020-05-06T00:00:00Z',
    properties: { category: ['water'] },
  });
  expect(notes['2019-06-01'].published).toBe('2019-06-01T00:00:00Z');
  expect(await slugsAt('blog/2020/old-mill/', 'notes/2019-06-01/')).toEqual(['old-mill', '2019-06-01']);
});

test('never runs code, and says that an address from it is a guess', async () => {
  const { folder, slugsAt, lines } = await importedFolder({
    ...CONFIG,
    'src/posts/posts.11tydata.cjs':
      'require("fs").writeFileSync(__dirname + "/ran", ""); module.exports = { permalink: (data) => `/p/${data.page.fileSlug}/` };',
    'src/posts/2020-01-01-a.md': post(),
  });
  expect(existsSync(join(folder, 'src/posts/ran'))).toBe(false);
  expect(await slugsAt('p/a/')).toEqual(['a']);
  expect(lines(/addresses/)).toContain('/p/a/ is a guess');
});
