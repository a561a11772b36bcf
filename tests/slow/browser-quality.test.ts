import { expect } from 'vitest';
import { browserTest, openPage, signIn } from '../support/browser.js';
import { formOf, quarters } from '../support/images.js';
import { faultsOf } from '../support/page-faults.js';
import { POSTS } from '../support/post-types.js';
import { openTestSite } from '../support/site.js';

const AWKWARD = `#### Heading\n\nhttps://example.org/${'long'.repeat(60)}\n\nمرحبا بالعالم.\n\n\`\`\`js\nconst wide = "${'x'.repeat(200)}"; // 1\n\`\`\`\n\n|${' heading |'.repeat(9)}\n|${'--|'.repeat(9)}\n|${' 1 |'.repeat(9)}`;

/** A site with every type of post, and the paths of every kind of page: those for visitors, and the owner's. */
async function fullSite() {
  const site = await openTestSite({ WEBMENTION_MODERATION: 'none' });
  for (const [, type, properties] of POSTS) await site.post({ type: [type], properties });
  await site.create({ name: ['Awkward'], content: [AWKWARD] });
  await site.create(
    formOf(
      ['mp-slug', 'draft'],
      ['post-status', 'draft'],
      ['photo', await quarters(600).png().toBuffer()],
      ['mp-photo-alt', 'Colours'],
    ),
  );
  await site.post({ action: 'delete', url: await site.create('content=Gone') });
  await site.services.notes.create({ title: 'About', content: 'A page', page: true });
  await site.services.notes.update(1, { pinned: true });
  await site.services.password.set('a long password');
  const [{ id }] = await site.services.media.list();
  for (const type of ['like', 'reply']) {
    const post = {
      type,
      url: 'https://example.org/post',
      text: 'Their words',
      body: [
        { spans: ['Ours'], isQuote: true },
        { spans: [{ text: 'Their words', url: 'https://example.org/' }] },
      ],
      author: { name: 'A reader', url: 'https://example.org/' },
    };
    await site.services.responses.save({
      noteId: 1,
      source: post.url + type,
      host: 'example.org',
      post,
      receivedAt: 0,
    });
  }
  const month = new Date().toISOString().slice(0, 7).replace('-', '/');
  const open = [
    '',
    'note/awkward',
    'note/plain-words',
    'about',
    'tags',
    'photos',
    'tag/open-source',
    'archive',
    `archive/${month}`,
    'search',
    'search?q=words',
    'nowhere',
    'note/gone',
    'admin/login',
    await site.services.loginLinks.create(),
  ];
  const owned = [
    'note/draft',
    'admin',
    'admin?show=deleted',
    'admin/new',
    `admin/edit/${POSTS.length + 2}`,
    'admin/delete/1',
    'admin/media',
    `admin/media/${id}/delete`,
    'admin/settings',
    'admin/welcome',
    'admin/welcome/sign-in',
    'admin/site',
    'admin/tags',
    'admin/tags/rename?tag=open-source',
    'admin/data',
    'admin/history/1',
    'admin/mentions',
    'admin/people',
    'admin/queue',
    'admin/logout',
    'auth/authorization?client_id=http://localhost:9/&redirect_uri=pen://back&scope=create',
  ];
  return { site, open, owned };
}

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 320],
]) {
  browserTest(
    `every kind of page is valid, accessible and fits ${width} pixels, in ${colorScheme}`,
    async () => {
      const { site, open, owned } = await fullSite();
      const page = await openPage({ colorScheme, viewport: { width, height: 700 } });
      const faults = [];
      page.on('pageerror', (error) => faults.push(error.message));
      page.on(
        'request',
        (request) => new URL(request.url()).hostname === 'localhost' || faults.push(request.url()),
      );
      for (const path of [...open, ...owned]) {
        if (path === owned[0]) await signIn(page, site);
        const html = await (await page.goto(new URL(path, site.url).href)).text();
        const found = [
          ...(await faultsOf(page, html)),
          ...(open.includes(path) && html.includes('<script') ? ['needs a script'] : []),
        ];
        faults.push(...found.map((fault) => `/${path}: ${fault}`));
      }
      expect(faults).toEqual([]);
    },
    180_000,
  );
}
