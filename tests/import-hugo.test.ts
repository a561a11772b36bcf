import { expect, test } from 'vitest';
import { quarters } from './support/images.js';
import { importedFolder, post } from './support/imported-folder.js';

const dated = (more = '', text = 'Words') => post(`date: 2020-01-02\n${more}`, text);

test('keeps hidden all that Hugo did not publish', async () => {
  const { publicSlugs, named, notes } = await importedFolder({
    'hugo.toml': `ignoreFiles = ['\\.old\\.md$']
disableLanguages = ['fr']
[languages.fr]
[[cascade]]
draft = true
[cascade._target]
path = '/diary/**'`,
    'content/posts/shown.md': dated(),
    'content/posts/shown.fr.md': dated('slug: french'),
    'content/posts/a.old.md': dated(),
    'content/posts/expired.md': dated('expiryDate: 2021-01-01'),
    'content/posts/unbuilt.md': dated('_build: { render: never }'),
    'content/posts/unlisted.md': dated('build: { list: never }'),
    'content/posts/parts/index.md': dated('headless: true'),
    'content/posts/trip/index.md': dated(),
    'content/posts/trip/packing.md': dated(),
    'content/diary/2020/monday.md': dated(),
    'content/wip/_index.md': post('cascade: { draft: true }'),
    'content/wip/deep/plan.md': dated(),
    'content/wip/ready.md': dated('draft: false'),
    'archetypes/default.md': dated(),
  });
  expect(publicSlugs).toEqual(['ready', 'shown', 'trip']);
  expect(notes.unlisted.visibility).toBe('unlisted');
  expect(named(/drafts/)).toHaveLength(8);
});

test.each([
  [{ 'config.toml': '' }, '', 'posts/my-post/'],
  [{ 'config.toml': 'uglyURLs = true\ndisablePathToLower = true' }, '', 'posts/My-Post.html'],
  [{ 'hugo.yaml': 'permalinks: { posts: "/:year/:month/:title/" }' }, '', '2020/01/its-a-mill/'],
  [{ 'hugo.json': '{"permalinks":{"page":{"posts":"/:section/:06/:slug/"}}}' }, 'slug: own', 'posts/20/own/'],
  [{ 'config/_default/permalinks.toml': 'posts = "/p/:filename/"' }, '', 'p/my-post/'],
  [{ 'hugo.toml': 'baseURL = "https://old.example/blog/"' }, 'Url: some/where', 'blog/some/where'],
  [{ 'hugo.toml': 'defaultContentLanguageInSubdir = true' }, '', 'en/posts/my-post/'],
  [{ 'hugo.toml': '[languages.de]\ncontentDir = "content"' }, '', 'de/posts/my-post/'],
])('answers at the old address with the settings %j', async (config, more, address) => {
  const files = { ...config, 'content/posts/My Post/index.md': dated(`title: It's a Mill!\n${more}`) };
  const { notes, slugsAt } = await importedFolder(files, { from: 'content/posts' });
  const [note] = Object.values(notes);
  expect(note.aliases[0]).toBe(`/${address}`);
  expect(await slugsAt(address)).toEqual([note.slug]);
});

test("converts Hugo's shortcodes, and keeps what a site's own showed", async () => {
  const { html, lines, notes } = await importedFolder({
    'hugo.toml': '[params]\nplace = "Ghent"',
    'layouts/shortcodes/slides.html': '<iframe src="https://slides.example/{{ .Get 0 }}"></iframe>',
    'layouts/shortcodes/memo.html': '{{ if .Inner }}{{ end }}',
    'static/a.png': await quarters().png().toBuffer(),
    'content/posts/b.md': dated('slug: bee'),
    'content/posts/a.md': dated(
      '',
      `[B]({{< ref "b.md#end" >}}) in {{< param place >}}
and \`{{</* x */>}}\`{{/* SECRET */}}{{< memo >}}SECRET{{< /memo >}}
{{< figure src="/a.png" caption="A *mill*" >}}
{{< youtube abcdefghijk >}}
{{< highlight go >}}
a := 1
{{< /highlight >}}
{{% notice warning %}}Mind the wheel{{% /notice %}}
{{< slides 7 >}}`,
    ),
  });
  expect(notes.a.content).toContain('[B](/posts/bee/#end) in Ghent\nand `{{< x >}}`\n');
  expect(html('a')).toMatch(
    /\/media\/.*<figcaption>.*<em>mill.*watch\?v=abcdefghijk.*<pre.*callout-warning.*Mind the wheel.*slides\.example\/7/s,
  );
  expect(html('a')).not.toMatch(/SECRET|<br/);
  expect(lines(/templates/)).toMatch(/memo.*notice.*slides/);
});

test('keeps line breaks with hardWraps, and makes About a page', async () => {
  const { html, notes } = await importedFolder({
    'hugo.toml': '[markup.goldmark.renderer]\nhardWraps = true',
    'content/about.md': dated('', 'One\ntwo'),
    'content/_index.md': post(),
  });
  expect(Object.keys(notes)).toEqual(['about']);
  expect(notes.about.page).toBe(true);
  expect(html('about')).toContain('<br');
});
