import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileWith, publicSlugs, siteFrom, zipWith } from './support/exports.js';
import { folderWith } from './support/folders.js';
import { quarters } from './support/images.js';
import { importInto, linesOf, redirectOf } from './support/importing.js';

const png = await quarters().png().toBuffer();

describe('Blogger', () => {
  const ID = 'tag:blogger.com,1999:blog-1';
  const feed = (...entries) => `<feed xmlns="http://www.w3.org/2005/Atom">${entries.join('')}</feed>`;
  const entry = (id, html, more) =>
    `<entry><id>${ID}.${id}</id><published>2020-01-02T23:30:00Z</published><content type="html"><![CDATA[${html}]]></content>${more}</entry>`;
  const kind = (name) => `<category term="http://schemas.google.com/blogger/2008/kind#${name}"/>`;
  const at = (path) => `<link rel="alternate" href="https://old.blogspot.com${path}"/>`;
  const oldExport = (readers = 'PUBLIC') =>
    feed(
      entry('layout', 'A template', kind('template')),
      entry('settings.BLOG_ADMIN_PERMISSION', 'admin@mail.example', kind('settings')),
      entry('settings.BLOG_READ_ACCESS_MODE', readers, kind('settings')),
      entry('post-1', 'Hello', `${kind('post')}<category term="Cats"/>${at('/2020/01/hello.html')}`),
      entry('post-2', 'Unfinished', `${kind('post')}<app:control><app:draft>yes</app:draft></app:control>`),
      entry('page-3', 'Me', kind('page') + at('/p/about.html')),
      entry(
        'post-4',
        'Well put',
        `${kind('comment')}<author><name>Reader</name><email>reader@mail.example</email></author><thr:in-reply-to ref="${ID}.post-1"/>`,
      ),
    );
  const takeoutEntry = (id, type, status, html, more = '') =>
    entry(
      `post-${id}`,
      html,
      `<blogger:type>${type}</blogger:type><blogger:status>${status}</blogger:status>${more}`,
    );
  const takeout = (readers = 'PUBLIC') => ({
    'Takeout/Blogger/Blogs/Old/settings.csv': `blog_subdomain,blog_time_zone,blog_read_access_mode\nold,Europe/Berlin,${readers}\n`,
    'Takeout/Blogger/Blogs/Old/theme-layouts.xml': '<html></html>',
    'Takeout/Blogger/Blogs/Old/feed.atom': feed(
      takeoutEntry(5, 'COMMENT', 'LIVE', 'Well put', `<blogger:parent>${ID}.post-1</blogger:parent>`),
      takeoutEntry(6, 'COMMENT', 'SPAM_COMMENT', 'Buy this', `<blogger:parent>${ID}.post-1</blogger:parent>`),
      takeoutEntry(
        1,
        'POST',
        'LIVE',
        '<img src="https://1.bp.blogspot.com/x/s320/my+cat.png"><img src="https://1.bp.blogspot.com/x/image.png">',
        '<blogger:filename>/2020/01/hello.html</blogger:filename>',
      ),
      takeoutEntry(2, 'POST', 'DRAFT', 'Unfinished'),
      takeoutEntry(7, 'POST', 'SOFT_TRASHED', 'Gone'),
    ),
    'Takeout/Blogger/Albums/Old/my cat.png': png,
    'Takeout/Blogger/Albums/Old/image.png': png,
    'Takeout/Blogger/Albums/Old/image(1).png': png,
  });

  test('makes no posts of settings and comments', async () => {
    const { site, notes, page, report } = await siteFrom(fileWith(oldExport()));
    expect([report.added, publicSlugs(notes)]).toEqual([3, ['about', 'hello']]);
    expect(notes).toMatchObject({ about: { page: true }, hello: { properties: { category: ['Cats'] } } });
    expect(await page('hello')).toContain('Well put');
    expect((await site.text('feed.xml')) + (await page('hello'))).not.toContain('mail.example');
    expect(await redirectOf(site, '2020/01/hello.html')).toBe('note/hello');
    expect(await importInto(site, await zipWith(takeout()))).toMatchObject({ added: 1, known: 2 });
  });

  test('reads an export whose elements have a prefix', async () => {
    const prefixed = oldExport()
      .replace(/<(\/?)(\w+)(?=[ >/])/g, '<$1ns0:$2')
      .replace('xmlns=', 'xmlns:ns0=');
    expect(publicSlugs((await siteFrom(fileWith(prefixed))).notes)).toEqual(['about', 'hello']);
  });

  test('reads Google Takeout, with the pictures whose names are clear', async () => {
    const { site, notes, page, report } = await siteFrom(zipWith(takeout()));
    expect(publicSlugs(notes)).toEqual(['hello']);
    expect(notes.hello).toMatchObject({
      published: '2020-01-03T00:30:00+01:00',
      content: expect.stringContaining(`${site.url}media/`),
    });
    expect(linesOf(report, /Missing/)).toEqual([expect.stringMatching(/: https:[^ ]*image\.png stays/)]);
    expect(await page('hello')).toContain('Well put');
    expect(await page('hello')).not.toContain('Buy this');
  });

  test('keeps a blog for invited readers private', async () => {
    for (const path of [fileWith(oldExport('PRIVATE')), zipWith(takeout('AUTHORS'))]) {
      const { notes } = await siteFrom(path);
      expect([publicSlugs(notes), notes.hello.visibility]).toEqual([[], 'private']);
    }
  });
});

describe('Ghost', () => {
  const post = (slug, values) => ({
    id: slug,
    uuid: slug,
    slug,
    title: slug,
    html: '<p>Text</p>',
    status: 'published',
    visibility: 'public',
    published_at: '2020-01-02T10:00:00.000Z',
    ...values,
  });
  const ghost = (posts, tables) =>
    JSON.stringify({ db: [{ meta: { version: '5.0' }, data: { posts, ...tables } }] });

  test('brings pictures, tags, pages and links between posts', async () => {
    const html = '<a href="__GHOST_URL__/about/">Me</a><img src="__GHOST_URL__/content/images/2020/a.png">';
    const json = ghost(
      [
        post('hello', { html, feature_image: '__GHOST_URL__/content/images/2020/a.png' }),
        post('about', { type: 'page' }),
      ],
      {
        tags: [
          { id: 't', name: 'Big cats', slug: 'lions' },
          { id: 'u', name: '#inner', visibility: 'internal' },
        ],
        posts_tags: [
          { post_id: 'hello', tag_id: 't' },
          { post_id: 'hello', tag_id: 'u' },
        ],
      },
    );
    const path = await zipWith({
      'blog.ghost.json': json,
      'content/images/2020/a.png': png,
      'content/themes/a/notes.md': 'A',
    });
    const { site, notes, report } = await siteFrom(path, { permalink: '/:year/:slug/' });
    const { value: url } = notes.hello.properties.featured[0];
    expect(url).toContain(`${site.url}media/`);
    expect(notes.hello.content).toMatch(new RegExp(`href="[^"_]*/about/">Me</a><img src="${url}">`));
    expect([notes.hello.properties.category, notes.about.page, report.sections]).toEqual([
      ['Big cats'],
      true,
      [],
    ]);
    expect(await redirectOf(site, '2020/hello/')).toBe('note/hello');
    expect(await redirectOf(site, 'tag/lions')).toBe('tag/big-cats');
  });

  test('keeps hidden what was for members, for e-mail or unfinished', async () => {
    const gated =
      '<p>Open</p><!--kg-gated-block:begin nonMember:false memberSegment:"status:-free" --><p>Paid</p><!--kg-gated-block:end-->';
    const posts = [
      post('open', { html: gated }),
      ...['members', 'paid', 'tiers'].map((visibility) => post(visibility, { visibility })),
      ...['draft', 'sent', 'odd'].map((status) => post(status, { status })),
      post('letter'),
    ];
    const { notes } = await siteFrom(
      fileWith(ghost(posts, { posts_meta: [{ post_id: 'letter', email_only: 1 }] })),
    );
    expect([Object.keys(notes).length, publicSlugs(notes), notes.open.content]).toEqual([
      8,
      ['open'],
      '<p>Open</p>',
    ]);
    const locked = await siteFrom(
      fileWith(ghost([post('a')], { settings: [{ key: 'is_private', value: 'true' }] })),
    );
    expect(locked.notes.a.visibility).toBe('private');
  });

  test('shows cards without their controls', async () => {
    const html = `<div class="kg-card kg-toggle-card"><h4 class="kg-toggle-heading-text">Why?</h4><button></button><div class="kg-toggle-content"><p>So</p></div></div>
<div class="kg-card kg-audio-card"><audio src="https://a.example/a.mp3"></audio><span>0:00</span></div><div class="kg-card kg-signup-card">Join</div>`;
    const { notes } = await siteFrom(fileWith(ghost([post('a', { html })])));
    expect(notes.a.content).toBe(
      '<details><summary>Why?</summary><p>So</p></details>\n<figure><audio controls src="https://a.example/a.mp3"></audio></figure>',
    );
  });
});

describe('Substack', () => {
  const attrs = (data) => `data-attrs="${JSON.stringify(data).replaceAll('"', '&quot;')}"`;
  const resized = `https://substackcdn.com/image/fetch/w_1456,c_limit/${encodeURIComponent('https://a.example/a.png')}`;
  const files = {
    'posts.csv': `post_id,post_date,is_published,type,audience,title,subtitle,podcast_url
1.hello,2020-01-02T10:00:00.000Z,true,newsletter,everyone,"Hello, ""you""",Below,
2.paid,2020-01-02T10:00:00.000Z,true,newsletter,only_paid,Paid,,
3.idea,,false,newsletter,everyone,Idea,,
4.unclear,2020-01-02T10:00:00.000Z,true,newsletter,,Unclear,,
`,
    'posts/1.hello.html': `<a class="image-link" href="${resized}"><picture><img src="${resized}" alt="A"></picture></a><p>By <span class="mention-wrap" ${attrs({ name: 'A <b>' })}></span></p><div class="subscription-widget-wrap">Subscribe</div><div class="poll-embed" ${attrs({ id: 1 })}></div>`,
    'posts/2.paid.html': '<p>Paid</p>',
    'posts/4.unclear.html': '<p>Unclear</p>',
    'posts/1.delivers.csv': 'email\nreader@mail.example',
    'email_list.old.csv': 'email\nreader@mail.example',
  };

  test.each([
    ['a zip', () => zipWith(files)],
    ['a folder', () => folderWith(files)],
    ['its table', async () => join(await folderWith(files), 'posts.csv')],
  ])('reads %s, and publishes only what was for everyone', async (_, make) => {
    const { site, notes, report } = await siteFrom(make());
    expect([report.added, publicSlugs(notes), notes.paid.visibility]).toEqual([4, ['hello'], 'private']);
    expect(notes.hello).toMatchObject({
      content: '<img src="https://a.example/a.png" alt="A"><p>By A &lt;b&gt;</p>',
      properties: { name: ['Hello, "you"'], summary: ['Below'] },
    });
    expect(linesOf(report, /template/)).toEqual(['1.hello: Its poll-embed is not in the export.']);
    expect(await redirectOf(site, 'p/hello')).toBe('note/hello');
  });
});

test("reads Micro.blog's archive with its pictures", async () => {
  const html = '<img src="uploads/2020/a.png"><img src="https://cdn.uploads.micro.blog/1/2020/a.png">';
  const items = [
    {
      id: '1',
      url: 'https://old.example/2020/01/02/hello.html',
      content_html: html,
      date_published: '2020-01-02T10:00:00Z',
    },
  ];
  const files = {
    'index.html': '<html></html>',
    'feed.json': JSON.stringify({ items }),
    'uploads/2020/a.png': png,
  };
  const { site, notes, report } = await siteFrom(zipWith(files, 'blog.bar'));
  expect([notes.hello.content.split(`${site.url}media/`).length, report.sections]).toEqual([3, []]);
  expect(await redirectOf(site, '2020/01/02/hello.html')).toBe('note/hello');
});

test("follows a feed's relative links, and says when it has only summaries", async () => {
  const entry = (name, body) =>
    `<entry><id>${name}</id><link href="/${name}/"/><updated>2020-01-02T10:00:00Z</updated>${body}</entry>`;
  const entries =
    entry('a', '<content type="html">&lt;a href="../other/">A&lt;/a></content>') +
    entry('b', '<summary>The start</summary>');
  const { site, notes, report } = await siteFrom(
    fileWith(`<feed><link href="https://old.example/"/>${entries}</feed>`),
  );
  expect(notes.a.content).toBe('<a href="https://old.example/other/">A</a>');
  expect(await redirectOf(site, 'a/')).toBe('note/a');
  expect(linesOf(report, /Other/)).toEqual([expect.stringMatching(/^item 2: .*summary/)]);
});
