import { expect, test } from 'vitest';
import { quarters } from './support/images.js';
import { importedFolder, post } from './support/imported-folder.js';

const withText = (text, files = {}) =>
  importedFolder({
    '_config.yml': 'title: Mill',
    '_posts/2020-01-02-a.md': post('title: A', text),
    ...files,
  });

test('keeps hidden all that Jekyll did not publish', async () => {
  const { publicSlugs, named, notes } = await importedFolder({
    '_config.yml': `
exclude: [notes, "*.private.md", _posts/old]
collections: { talks: { output: true }, ideas: {} }
defaults:
  - { scope: { path: _posts/wip, type: posts }, values: { published: false } }`,
    '_posts/2020-01-01-shown.md': post(),
    '_posts/2020-01-01-off.md': post('published: false'),
    '_posts/2020-01-01-x.private.md': post(),
    '_posts/old/2020-01-01-old.md': post(),
    '_posts/wip/2020-01-01-wip.md': post(),
    '_posts/wip/2020-01-01-ready.md': post('published: true'),
    '_posts/undated.md': post(),
    '_drafts/idea.md': post('published: true'),
    '_talks/talk.md': post('date: 2020-01-01'),
    '_ideas/plan.md': post('date: 2020-01-01'),
    '_private/diary.md': post(),
    'notes/tax.md': post(),
    'todo.md': 'No front matter',
  });
  expect(publicSlugs).toEqual(['ready', 'shown', 'talk']);
  expect(named(/^Skipped/)).toEqual(['_private/diary.md', 'notes/tax.md']);
  expect(named(/drafts/)).toHaveLength(7);
  expect(notes.wip.status).toBe('draft');
});

test.each([
  ['', 'life/art/2020/01/02/My-Post.html'],
  ['permalink: pretty', 'life/art/2020/01/02/My-Post/'],
  ['---\npermalink: none\n---\n', 'life/art/My-Post.html'],
  ['permalink: ordinal', 'life/art/2020/002/My-Post.html'],
  ['permalink: weekdate', 'life/art/2020/W01/Thu/My-Post.html'],
  ['permalink: /:short_year/:i_month/:slug', '20/1/my-post'],
  ['permalink: none\nbaseurl: /blog', 'blog/life/art/My-Post.html'],
  ['timezone: Asia/Tokyo', 'life/art/2020/01/03/My-Post.html'],
  ['defaults: [{ scope: { path: "" }, values: { permalink: "/p/:title/" } }]', 'p/My-Post/'],
])('answers at the old address with the settings %j', async (config, address) => {
  const { notes, slugsAt } = await importedFolder({
    '_config.yml': config,
    'life/_posts/2020-01-02-My Post.md': post('categories: Art\ndate: 2020-01-02 20:00:00 +0000'),
  });
  expect(notes['my-post'].aliases[0]).toBe(`/${address}`);
  expect(await slugsAt(address)).toEqual(['my-post']);
});

test("finds the settings above the posts' folder, also Octopress's", async () => {
  const files = {
    '_config.yml': 'source: source\npermalink: /blog/:year/:title/',
    'source/_posts/2020-01-02-a.markdown': post(),
  };
  const { slugsAt } = await importedFolder(files, { from: 'source/_posts' });
  expect(await slugsAt('blog/2020/a/')).toEqual(['a']);
});

test('imports nothing if the settings, which may exclude posts, cannot be read', async () => {
  const { notes, lines } = await withText('Words', { '_config.yml': 'exclude: [' });
  expect(notes).toEqual({});
  expect(lines(/Failed/)).toContain('_config.yml cannot be read');
});

test('makes About a page, skips what is no post, and gives a stub’s address to its target', async () => {
  const { notes, named, slugsAt } = await withText('Words', {
    'about.md': post('title: About\npermalink: /about/'),
    '404.md': post('title: Lost'),
    'index.html': post(),
    'archive.md': post('', '{% for post in site.posts %}{{ post.title }}{% endfor %}'),
    'moved.md': post('redirect_to: /2020/01/02/a.html', ''),
    '_posts/2019-01-01-old.textile': post(),
  });
  expect(Object.keys(notes).sort()).toEqual(['a', 'about']);
  expect(notes.about.page).toBe(true);
  expect(named(/^Skipped/)).toHaveLength(5);
  expect(await slugsAt('moved.html')).toEqual(['a']);
});

test('joins wrapped lines, unless the site kept them', async () => {
  expect((await withText('One\ntwo')).html('a')).not.toContain('<br');
  expect(
    (await withText('One\ntwo', { '_config.yml': 'kramdown: { hard_wrap: true }' })).html('a'),
  ).toContain('<br');
});

test("converts Liquid's and Jekyll's own tags", async () => {
  const { notes, named } = await withText(
    `{{ page.title }} at {{ site.title | upcase }}, {{ page.date | date: "%-d %B" }}.
[B]({{ site.baseurl }}{% post_url 2020-02-03-b %}) [B]({% link _posts/2020-02-03-b.md %}#end) [B](2020-02-03-b.md)
{% highlight ruby linenos %}
puts "{% raw %}{{ x }}{% endraw %}"
{% endhighlight %}
{% assign who = "you" %}{% if page.title == "A" %}Hello {{ who }}{% else %}Bye{% endif %}`,
    { '_config.yml': 'title: Mill\nbaseurl: /m\npermalink: /:title/', '_posts/2020-02-03-b.md': post() },
  );
  expect(notes.a.content).toBe(
    'A at MILL, 2 January.\n[B](/m/b/) [B](/m/b/#end) [B](/m/b/)\n\n```ruby\nputs "{{ x }}"\n```\n\nHello you',
  );
  expect(named(/templates/)).toEqual([]);
});

test.each([
  '{% comment %}SECRET{% endcomment %}',
  '{%- if false -%}SECRET{%- endif -%}',
  '{% unless true %}SECRET{% endunless %}',
  '{% if site.posts.size > 3 %}SECRET{% else %}SECRET{% endif %}',
  '{% if jekyll.environment == "development" %}SECRET{% endif %}',
  '{% capture note %}SECRET{% endcapture %}',
  '{% # SECRET %}',
  '{::comment}SECRET{:/comment}',
])('leaves out the text of %s', async (text) => {
  expect((await withText(`Shown ${text}`)).notes.a.content).toBe('Shown ');
});

test("keeps the text and the picture of a site's own tags, and names them", async () => {
  const { html, lines } = await withText(
    '{% sidenote %}Inner *words*{% endsidenote %}\n{% include figure.html src="/a.png" caption="A mill" %}\n{% img left /a.png 300 Wheel %}',
    { 'a.png': await quarters().png().toBuffer() },
  );
  expect(html('a')).toMatch(/Inner <em>words<\/em>.*<img src="[^"]*\/media\/.*A mill.*alt="Wheel"/s);
  expect(lines(/templates/)).toContain('{% sidenote %} {% include figure.html %}');
});

test("shows none of kramdown's own syntax, but leaves code alone", async () => {
  const { notes } = await withText(
    '* TOC\n{:toc}\n\n## Mill {#old}\n\n[A](https://a.example/){:target="_blank"} is $$x^2$$ `{:.b}`\n{: .note}',
  );
  expect(notes.a.content.trim()).toBe(
    '## Mill<span id="old"></span>\n\n[A](https://a.example/) is $x^2$ `{:.b}`',
  );
});

test.each([
  ['{% comment %}SECRET', 'never closed'],
  [`{% assign a = "aa" %}${'{% assign a = a | append: a %}'.repeat(40)}`, 'too much text'],
  ['{% if true %}'.repeat(99) + '{% endif %}'.repeat(99), 'nested too deeply'],
])('refuses a template that is broken or has no end (%#)', async (text, message) => {
  expect((await withText(text)).lines(/Failed/)).toContain(message);
});
