import { gzipSync } from 'node:zlib';
import { IMPORT_NEEDS } from '#http-koa/composition/import-needs';
import { expect, test } from 'vitest';
import { fileWith, publicSlugs, siteFrom, zipWith } from './support/exports.js';
import { quarters } from './support/images.js';
import { linesOf, redirectOf } from './support/importing.js';

const UPLOADS = 'https://old.example/wp-content/uploads';
const fields = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name}><![CDATA[${value}]]></${name}>`)
    .join('');
const meta = (key, value) =>
  `<wp:postmeta>${fields({ 'wp:meta_key': key, 'wp:meta_value': value })}</wp:postmeta>`;
const item = (id, content, values = {}, more = '') =>
  `<item>${fields({
    title: `Post ${id}`,
    link: `https://old.example/2020/p${id}/`,
    guid: `https://old.example/?p=${id}`,
    'content:encoded': content,
    'wp:post_id': id,
    'wp:post_name': `p${id}`,
    'wp:post_date': '2020-01-02 10:00:00',
    'wp:status': 'publish',
    'wp:post_type': 'post',
    ...values,
  })}${more}</item>`;
const attachment = (id, name, values = {}) =>
  item(
    id,
    '',
    {
      'wp:post_type': 'attachment',
      'wp:status': 'inherit',
      'wp:attachment_url': `${UPLOADS}/${name}`,
      ...values,
    },
    meta('_wp_attachment_image_alt', `Alt ${id}`),
  );
const wxr = (...items) => `<?xml version="1.0"?><rss><channel>${items.join('')}</channel></rss>`;
const imported = (...items) => siteFrom(fileWith(wxr(...items)));

test.each([
  ['One\n\n<p class="x">Two</p>\n\nThree\nlines', '<p>One</p><p class="x">Two</p><p>Three<br>\nlines</p>'],
  ['<h2>Head</h2>\nText\n<ul>\n<li>A</li>\n</ul>', '<h2>Head</h2><p>Text</p><ul>\n<li>A</li>\n</ul>'],
  ['<blockquote>A\n\nB</blockquote>', '<blockquote><p>A</p>\n\n<p>B</p></blockquote>'],
  ['<pre>a\n\n[gallery]\n<b>b</b></pre>', '<pre>a\n\n[gallery]\n<b>b</b></pre>'],
  ['<a\nhref="https://a.example/">A</a><br />\nB', '<p><a\nhref="https://a.example/">A</a><br />\nB</p>'],
  ['A<!--more Go on-->B<!--nextpage-->C', '<p>A<!--more-->B</p>\n\n<p>C</p>'],
  [
    '[code lang="js"]\nif (a < b[i]) {\n\n}\n[/code]',
    '<pre><code class="language-js">if (a &lt; b[i]) {\n\n}</code></pre>',
  ],
  [
    '[caption id="a"]<img src="https://a.example/a.png"> A <i>cat</i>[/caption]',
    '<figure><img src="https://a.example/a.png"><figcaption>A <i>cat</i></figcaption></figure>',
  ],
  [
    '[audio mp3="https://a.example/a.mp3"][/audio]',
    '<figure><audio controls src="https://a.example/a.mp3"></audio></figure>',
  ],
  [
    '[video poster="https://a.example/a.png" mp4="https://a.example/a.mp4"]',
    '<figure><video controls src="https://a.example/a.mp4"></video></figure>',
  ],
  [
    'He [sic] said [1], [video below] and [[gallery]]',
    '<p>He [sic] said [1], [video below] and [gallery]</p>',
  ],
])('shows %j as WordPress did', async (content, html) => {
  const { notes, report } = await imported(item(1, content));
  expect(notes.p1.content).toBe(html);
  expect(report.sections).toEqual([]);
});

test.each([
  'Look:\nhttps://youtu.be/abcdefghijk\nNice',
  '[embed width="5"]https://youtu.be/abcdefghijk[/embed]',
  '[youtube=http://www.youtube.com/watch?v=abcdefghijk&amp;w=5]',
  '[youtube abcdefghijk]',
  '<object><embed src="http://www.youtube.com/v/abcdefghijk&hl=en"></embed></object>',
  '<!-- wp:embed {"url":"x"} --><figure><div class="wp-block-embed__wrapper">\nhttps://youtu.be/abcdefghijk\n</div></figure><!-- /wp:embed -->',
])('makes a player of %j', async (content) => {
  const { page } = await imported(item(1, content));
  expect(await page('p1')).toContain('class="video-player"');
});

test("keeps the text and the picture of a plugin's shortcode, and names it and what else is lost", async () => {
  const content =
    '[row][column width="2"]Words[/column][/row]\n\n[hero image="https://a.example/a.png"]\n\n<!-- wp:latest-posts /--><script src="https://a.example/a.js"></script>';
  const { notes, report } = await imported(item(1, content));
  expect(notes.p1.content).toMatch(/^<p>Words<\/p>\s*<p><img src="https:\/\/a.example\/a.png"/);
  expect(linesOf(report, /template/)).toEqual([
    'post 1 Post 1: The block latest-posts is left out. [row] [column] [hero]',
  ]);
  expect(linesOf(report, /Other/)).toEqual([expect.stringContaining('<script>')]);
});

test('brings featured images, galleries and reusable blocks from any file of a zip', async () => {
  const { notes, report, site } = await siteFrom(
    zipWith({
      'blog/site.000.xml': wxr(
        item(1, '[gallery ids="11,10,99"]', {}, meta('_thumbnail_id', 12)),
        item(2, '[gallery]'),
        item(3, '<!-- wp:block {"ref":20} /--><!-- wp:block {"ref":21} /-->'),
      ),
      'blog/site.001.xml': wxr(
        attachment(10, 'a.png', { 'excerpt:encoded': 'A caption', 'wp:post_parent': 2 }),
        attachment(11, 'b.png'),
        attachment(12, 'c.png'),
        item(20, '<p>Shared</p><!-- wp:block {"ref":20} /-->', { 'wp:post_type': 'wp_block' }),
        item(21, '<p>Unpublished</p>', { 'wp:post_type': 'wp_block', 'wp:status': 'draft' }),
      ),
      'blog/uploads/a.png': await quarters(10).png().toBuffer(),
      'blog/uploads/c.png': await quarters(20).png().toBuffer(),
    }),
  );
  expect(Object.keys(notes).sort()).toEqual(['p1', 'p2', 'p3']);
  expect(notes.p1.properties.featured).toEqual([
    { value: expect.stringContaining(`${site.url}media/`), alt: 'Alt 12' },
  ]);
  expect(notes.p1.content).toMatch(/b\.png" alt="Alt 11".*\/media\/.*alt="Alt 10"><figcaption>A caption/s);
  expect(notes.p2.content).toMatch(/^<figure><img src="[^"]*\/media\/[^"]*" alt="Alt 10">/);
  expect(notes.p3.content).toBe('<p>Shared</p>');
  expect(linesOf(report, /Missing/)).toEqual([expect.stringMatching(/Attachment 99.*b\.png/)]);
  expect(linesOf(report, /Skipped/)).toHaveLength(2);
});

test('keeps hidden what was not public, and says where it is in doubt', async () => {
  const { notes, report } = await imported(
    item(1, 'Open'),
    item(2, 'Soup', { 'wp:post_type': 'recipe' }),
    item(3, 'A', { 'wp:post_type': 'client_file' }),
    item(4, 'A', { 'wp:post_type': 'recipe', link: 'https://old.example/?post_type=recipe&p=4' }),
    item(5, 'A', { 'wp:status': 'archived' }),
    item(6, 'A [members_only]B[/members_only]'),
    item(7, 'A', {}, meta('_jetpack_newsletter_access', 'paid_subscribers')),
    item(8, 'A', { 'wp:status': 'pending' }),
    item(9, 'A', { 'wp:post_password': 'x' }),
    item(10, 'From a form', { 'wp:post_type': 'feedback' }),
    item(11, '', { 'wp:post_type': 'nav_menu_item' }),
    item(12, '', { 'wp:post_type': 'nav_menu_item' }),
  );
  expect(publicSlugs(notes)).toEqual(['p1', 'p2']);
  expect(Object.keys(notes)).toHaveLength(9);
  expect(linesOf(report, /drafts/)).toHaveLength(5);
  expect(linesOf(report, /Skipped/)).toEqual([
    expect.stringMatching(/^feedback \(1\)/),
    expect.stringMatching(/^nav_menu_item \(2\)/),
  ]);
});

test('shows approved comments as responses, and stores no e-mail or IP address', async () => {
  const comment = (id, text, values = {}) =>
    `<wp:comment>${fields({
      'wp:comment_id': id,
      'wp:comment_author': 'Reader',
      'wp:comment_author_email': 'reader@mail.example',
      'wp:comment_author_IP': '192.0.2.7',
      'wp:comment_date': '2020-01-03 10:00:00',
      'wp:comment_content': text,
      'wp:comment_approved': 1,
      ...values,
    })}</wp:comment>`;
  const comments = [
    comment(1, 'Well put, see <a href="https://a.example/">this</a>'),
    comment(2, 'Write to Reader@mail.example', {
      'wp:comment_author': 'other@mail.example',
      'wp:comment_author_url': 'http://reader@mail.example',
    }),
    comment(3, 'Linked', {
      'wp:comment_type': 'pingback',
      'wp:comment_author_url': 'https://b.example/post',
    }),
    comment(4, 'Unseen', { 'wp:comment_approved': 0 }),
    comment(5, 'Unseen', { 'wp:comment_approved': 'spam' }),
    comment(6, 'Unseen', { 'wp:comment_type': 'note' }),
  ];
  const { site, page } = await imported(item(1, 'Text', {}, comments.join('')));
  expect(await page('p1')).toMatch(/Well put, see this \(.*https:\/\/a\.example/);
  expect(await page('p1')).toContain('https://b.example/post');
  const stored = await site.container.pick(IMPORT_NEEDS).responses.all();
  expect(stored).toHaveLength(3);
  expect(JSON.stringify(stored)).not.toMatch(/mail\.example|192\.0\.2|Unseen/);
});

test('answers at earlier slugs, later pages, ids and the addresses of categories', async () => {
  const category = '<category domain="category" nicename="misc">Odds &amp;amp; ends</category>';
  const { site } = await imported(
    item(1, 'A<!--nextpage-->B', {}, meta('_wp_old_slug', 'first-name') + category),
    item(2, 'Me', { 'wp:post_type': 'page', link: 'https://old.example/parent/p2/' }),
  );
  const targets = await Promise.all(
    ['2020/first-name/', '2020/p1/2/', '?page_id=2', 'parent/p2/'].map((path) => redirectOf(site, path)),
  );
  expect(targets).toEqual(['note/p1', 'note/p1', 'p2', 'p2']);
  expect(await site.text(await redirectOf(site, 'category/misc/'))).toContain('Post 1');
});

test('names a post that has the id of another', async () => {
  const { report } = await imported(item(1, 'A'), item(1, 'B', { title: 'Other' }));
  expect(linesOf(report, /Failed/)).toEqual(['post 1 Other: An earlier item has the same id.']);
});

test('reads a gzipped export', async () => {
  const { notes } = await siteFrom(fileWith(gzipSync(wxr(item(1, 'A'))), 'site.xml.gz'));
  expect(publicSlugs(notes)).toEqual(['p1']);
});

test('keeps what a like or a reply of the IndieWeb plugins was about', async () => {
  const cite =
    'a:2:{s:6:"author";a:1:{s:3:"url";s:18:"https://a.example/";}s:3:"url";s:22:"https://a.example/post";}';
  const { notes } = await imported(item(1, '', { title: '' }, meta('mf2_like-of', cite)));
  expect(notes.p1.properties).toEqual({ 'like-of': ['https://a.example/post'] });
});
