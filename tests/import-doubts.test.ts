import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { importedFolder, post } from './support/imported-folder.js';
import { importInto, undoIn } from './support/importing.js';
import { openTestSite } from './support/site.js';
import { storedNotes } from './support/stored.js';

const dated = (more = '', text) => post(`date: 2020-01-01\n${more}`, text);

test('a site or a vault further down keeps its own rules', async () => {
  const { publicSlugs, slugsAt } = await importedFolder({
    'README.md': 'About this repository',
    'loose.md': dated(),
    'site/hugo.toml': '',
    'site/content/posts/hugo.md': dated(),
    'site/content/diary/_index.md': post('cascade: { draft: true }'),
    'site/content/diary/monday.md': dated(),
    'docs/_config.yml': 'exclude: [_posts/old]',
    'docs/_posts/2020-01-01-jekyll.md': post(),
    'docs/_posts/old/2020-01-01-old.md': post(),
    'my/Notes/.obsidian/app.json': '{}',
    'my/Notes/diary.md': 'Dear diary',
  });
  expect(publicSlugs).toEqual(['hugo', 'jekyll', 'loose']);
  expect(await slugsAt('posts/hugo/', '2020/01/01/jekyll.html')).toEqual(['hugo', 'jekyll']);
});

test("Hugo's later dates of publication make drafts, and HTML that it left out is named", async () => {
  const { publicSlugs, named } = await importedFolder({
    'hugo.toml': '',
    'content/posts/a.md': dated('pubdate: 2099-01-01'),
    'content/posts/b.md': dated('published: 2099-01-01'),
    'content/posts/code.md': dated('published: 2020-02-02', '```\n<div>\n```'),
    'content/posts/html.md': dated('', '<div>Aside</div>'),
  });
  expect(publicSlugs).toEqual(['code', 'html']);
  expect(named(/templates/)).toEqual(['content/posts/html.md']);
});

test("Jekyll's _pages is public only as a collection, and then has that collection's addresses", async () => {
  const files = { '_pages/my_talks.md': post('title: Talks\nredirect_from: [old]') };
  expect((await importedFolder({ ...files, '_config.yml': 'title: Mill' })).publicSlugs).toEqual([]);
  const config = 'collections: { pages: { output: true, permalink: "/pages/:name/" } }';
  const { slugsAt } = await importedFolder({ ...files, '_config.yml': config });
  expect(await slugsAt('pages/my-talks/', 'old')).toEqual(['my-talks', 'my-talks']);
});

test("a flag that the site's code tests makes a draft", async () => {
  const posts = (folder) => ({
    [`${folder}/shown.md`]: dated('live: true\ndraft: false'),
    [`${folder}/wip.md`]: dated('live: true\ndraft: false\nwip: true'),
    [`${folder}/dead.md`]: dated('draft: false'),
  });
  const eleventy = await importedFolder({
    'eleventy.config.js': `export default (config) => {
      config.addPreprocessor("drafts", "*", (d) => { if (d.wip || !d.live) return false; });
    }`,
    ...posts('posts'),
  });
  expect(eleventy.publicSlugs).toEqual(['shown']);
  const astro = await importedFolder({
    'astro.config.mjs': 'export default {}',
    'src/content/config.ts':
      'const blog = defineCollection({ schema: z.object({ draft: z.boolean().default(true) }) })',
    'src/pages/blog/[slug].astro': "await getCollection('blog', ({ data }) => !data.wip && data.live);",
    ...posts('src/content/blog'),
    'src/content/blog/unmarked.md': dated('live: true'),
    'src/content/journal/monday.md': dated('draft: false'),
  });
  expect(astro.publicSlugs).toEqual(['shown']);
});

test('a file that the old site did not publish stays behind', async () => {
  const { site, lines } = await importedFolder({
    '_config.yml': 'exclude: [private]',
    '_posts/2020-01-01-a.md': post('', '[a](/private/tax.txt) [b](/_config.yml) [c](/menu.txt)'),
    'private/tax.txt': 'Tax',
    'menu.txt': 'Soup',
  });
  expect((await site.services.media.list()).map(({ name }) => name)).toEqual(['menu.txt']);
  expect(lines(/Missing/).match(/did not publish/g)).toHaveLength(2);
});

test('scripts become links, formulas or remarks, and a table needs no header', async () => {
  const text = [
    '<script src="https://gist.github.com/ann/1.js"></script>',
    'So <script type="math/tex">x^2</script> and `<script>go()</script>`.',
    '<script src="https://player.example/a.js"></script>',
    '| a | b |\n| c | d |',
  ].join('\n\n');
  const { html, lines } = await importedFolder({
    '_config.yml': '',
    '_posts/2020-01-01-a.md': post('', text),
  });
  expect(await html('a')).toMatch(/href="https:\/\/gist.github.com\/ann\/1".*<math.*go\(\).*<td>a<\/td>/s);
  expect(lines(/Other/).match(/<script>.*?work/g)).toEqual([
    '<script> for https://player.example/a.js does not work',
  ]);
});

test("another source's post with the same name and date is a post of its own", async () => {
  const site = await openTestSite();
  const folder = await folderWith({
    'en/posts/hello.md': dated('title: Hello', 'Good morning'),
    'de/posts/hello.md': dated('title: Hallo', 'Guten Morgen'),
    'moved/posts/hello.md': dated('title: Hello', 'Mended words'),
  });
  for (const name of ['en', 'de', 'de', 'moved'])
    await importInto(site, join(folder, name), { update: true });
  const texts = Object.values(await storedNotes(site)).map(({ content }) => content);
  expect(texts.sort()).toEqual(['Guten Morgen', 'Mended words']);
});

test('a renamed file is the same post, and an undo keeps a post that has a new slug', async () => {
  const { site, notes } = await importedFolder({
    '_config.yml': '',
    '_posts/2020-01-04-four.md': post('title: Four'),
  });
  await site.services.notes.update(notes.four.id, { slug: 'mine' });
  expect((await undoIn(site)).kept).toHaveLength(1);

  const again = await importedFolder({ '_config.yml': '', '_posts/2020-01-04-four.md': post('title: Four') });
  await again.site.services.notes.update(again.notes.four.id, { status: 'draft' });
  await rename(
    join(again.folder, '_posts/2020-01-04-four.md'),
    join(again.folder, '_posts/2020-01-06-four.md'),
  );
  await importInto(again.site, again.folder, { update: true });
  expect(Object.values(await storedNotes(again.site))).toMatchObject([
    { status: 'draft', published: expect.stringMatching(/^2020-01-06/) },
  ]);
});

test("WordPress's other ways to a post or a list lead there", async () => {
  const { slugsAt } = await importedFolder({
    'one.md': dated('tags: [cats]\naliases: ["/?p=1", /2020/01/one/]'),
  });
  const paths = ['index.php?p=1', '2020/01/one/feed/', '?tag=cats', '?m=202001', 'author/admin/'];
  expect(await slugsAt(...paths)).toEqual(['one', 'one', 'tag/cats', 'archive/2020/01', '']);
  expect(await slugsAt('category/uncategorized/feed/', 'comments/feed/')).toEqual(['feed.xml', 'feed.xml']);
});
