import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from './support/folders.js';
import { quarters } from './support/images.js';
import { openTestSite } from './support/site.js';
import { command, storedNotes } from './support/stored.js';

/** Imports after a dry run, which must store nothing, and then again, which must add nothing. */
async function imported(path) {
  const site = await openTestSite();
  await command(site, ['import', path, '--dry-run']);
  expect([await storedNotes(site), await site.services.media.list()]).toEqual([{}, []]);
  const result = await command(site, ['import', path]);
  const notes = await storedNotes(site);
  expect((await command(site, ['import', path])).stdout).toMatch(/^0 added/);
  const redirectOf = async (old) => (await site.get(old)).headers.get('Location')?.replace(site.url, '');
  return { site, result, notes, redirectOf };
}

test('imports Jekyll, Hugo and plain Markdown with their images, and names what it cannot read', async () => {
  const image = await quarters().png().toBuffer();
  const folder = await folderWith({
    'outside.png': await quarters(10).png().toBuffer(),
    'blog/_posts/2019-03-04-first-post.md':
      '---\ntitle: First\ncategories: life\nlayout: post\n---\n![A]({{ site.baseurl }}/assets/a.png) `![B](/assets/a.png)`',
    'blog/_drafts/idea.markdown': 'An idea ![](../../outside.png)',
    'blog/assets/a.png': image,
    'blog/content/posts/trip/index.md':
      '+++\ndate = 2020-05-06T07:08:09+02:00\naliases = ["/old/trip"]\nimage = "my photo.png"\n+++\n{{< figure src="my photo.png" alt="C" >}}',
    'blog/content/posts/trip/my photo.png': image,
    'blog/Secret.MD': '---\nprivate: true\n---\nHush',
    'blog/unclear.md': '---\ndate: 03/04/2021\n---\nWhen?',
    'blog/README.md': 'How to build',
  });
  const { site, result, notes, redirectOf } = await imported(join(folder, 'blog'));
  expect(result).toMatchObject({
    code: 1,
    stdout: '4 added, 0 already here, 1 failed\n',
    stderr: expect.stringMatching(/unclear\.md: .*ambiguous/),
  });
  const [file, ...others] = await site.services.media.list();
  const url = `${site.url}media/${file.path}`;
  expect([notes, others]).toMatchObject([
    {
      'first-post': {
        published: '2019-03-04T00:00:00Z',
        content: `![A](${url}) \`![B](/assets/a.png)\``,
        properties: { name: ['First'], category: ['life'] },
      },
      idea: { status: 'draft', content: 'An idea ![](../../outside.png)' },
      trip: { published: '2020-05-06T07:08:09+02:00', content: `![C](${url})` },
      secret: { visibility: 'private' },
    },
    [],
  ]);
  const old = ['life/2019/03/04/first-post.html', 'posts/trip/', 'old/trip/', 'Secret/'];
  expect(await Promise.all(old.map(redirectOf))).toEqual([
    'note/first-post',
    'note/trip',
    'note/trip',
    undefined,
  ]);
  expect((await command(site, ['import', join(folder, 'blog'), '--dates', 'dmy'])).stdout).toMatch(
    /^1 added/,
  );
});

test("keeps translations apart, Jekyll's tags and HTML posts, and code as it is", async () => {
  const dated = (text, more = '') => `---\ndate: 2020-01-01\n${more}---\n${text}`;
  const { notes } = await imported(
    await folderWith({
      'content/de/posts/hello.md': dated('Hallo'),
      'content/en/posts/hello.md': dated('Hello'),
      '_posts/2020-01-01-a.html': dated('<p>Old</p>', 'tags: ruby web\n'),
      'b.md': dated('`{{ site.url }}` ![](<pic (1).png>)'),
      'pic (1).png': await quarters().png().toBuffer(),
    }),
  );
  expect(Object.keys(notes)).toHaveLength(4);
  expect(notes).toMatchObject({
    a: { format: 'html', properties: { category: ['ruby', 'web'] } },
    b: { content: expect.stringMatching(/site.url.*media/) },
  });
});

test.each([
  ['_drafts', '_drafts/a.md'],
  ['', 'Drafts/a.md'],
  ['', 'a.md', '---\npermalink: false\n---\n'],
])('makes a draft when given "%s" with %s', async (given, path, header = '') => {
  const { notes } = await imported(join(await folderWith({ [path]: `${header}Words` }), given));
  expect(notes.a.status).toBe('draft');
});
