import { readSettings } from '#config/settings';
import { stringsFor } from '#views/strings/catalogue';
import { Parser } from 'htmlparser2';
import { expect, test } from 'vitest';
import { POSTS } from './support/post-types.js';
import { openTestSite } from './support/site.js';

const ALL_FORMS =
  '- [x] 1\n- [ ] 2\n\n> [!NOTE]\n> 3[^1]\n\nhttps://youtu.be/aaaaaaaaaaa\n\n![](http://localhost:9/4.png)\n\n[^1]: 5';

/** Every text and label of a page. */
function textsOf(html) {
  const texts = [];
  const onattribute = (name, value) => name === 'aria-label' && texts.push(value);
  new Parser({ ontext: (text) => texts.push(text), onattribute }).end(html);
  return texts.map((text) => text.trim());
}

/** The texts of every kind of page that a reader can meet. */
async function textsIn(SITE_LANGUAGE) {
  const site = await openTestSite({ SITE_LANGUAGE, WEBMENTION_MODERATION: 'none' });
  const pages = [];
  const read = async (paths) => {
    for (const path of paths) pages.push(await site.text(path));
  };
  await read(['', 'tags', 'photos', 'archive']);
  const urls = [
    await site.create({ content: [ALL_FORMS] }),
    await site.create({ content: ['6 '.repeat(2000)] }),
  ];
  for (const [, type, properties] of POSTS)
    urls.push((await site.post({ type: [type], properties })).headers.get('Location'));
  await site.services.notes.update(1, { pinned: true, title: '7' });
  for (const type of ['like', 'repost', 'bookmark', 'mention', 'rsvp']) {
    const post = {
      type,
      url: 'https://example.org/8',
      rsvp: 'yes',
      published: '2020-01-01T00:00:00Z',
      author: { name: '9' },
    };
    await site.services.responses.save({
      noteId: 1,
      source: post.url + type,
      host: 'example.com',
      post,
      receivedAt: 0,
    });
  }
  await site.post({ action: 'delete', url: await site.create('content=0&mp-slug=gone') });
  await read([...urls, '', 'tag/open-source', 'search', 'search?q=zzz', 'nowhere', 'note/gone', 'tag/none']);
  return new Set(pages.flatMap(textsOf));
}

test('a Japanese site shows no English but what was posted', async () => {
  const posted = JSON.stringify(POSTS).toLowerCase();
  const isPosted = (text) => text.match(/[a-z]+/gi).every((word) => posted.includes(word.toLowerCase()));
  const english = await textsIn('en');
  const left = [...(await textsIn('ja'))].filter(
    (text) => english.has(text) && /[a-z]{2}/i.test(text) && !isPosted(text),
  );
  expect(left.sort()).toEqual(['Atom', 'JSON Feed', 'RSS']);
}, 60_000);

test.each([
  ['de-AT', 'Archiv', 'Nicht gefunden'],
  ['es', 'Archivo', 'No encontrado'],
  ['fr', 'Archives', 'Page introuvable'],
  ['pt_BR', 'Arquivo', 'Não encontrado'],
  ['zh-CN', '归档', '未找到'],
  ['zh-TW', '彙整', '找不到頁面'],
  ['fi', 'Archive', 'Not Found'],
])('%s has its own menu and its own 404', async (SITE_LANGUAGE, archive, notFound) => {
  const site = await openTestSite({ SITE_LANGUAGE });
  expect(textsOf(await site.text('nowhere'))).toEqual(expect.arrayContaining([archive, notFound]));
  expect(await site.text('admin/login')).toContain('<html lang="en">');
});

test('a name such as "constructor" is no language of the catalogue', () => {
  expect(stringsFor('constructor')).toBe(stringsFor('en'));
});

test.each([
  ['German', 'de'],
  ['deutsch', 'de'],
  ['Português', 'pt'],
  ['日本語', 'ja'],
  ['jp', 'ja'],
])('warns of SITE_LANGUAGE=%s, with the right form', (SITE_LANGUAGE, tag) => {
  const { language, warnings } = readSettings({ SITE_LANGUAGE });
  expect(language).toBe(tag);
  expect(warnings).toMatchObject([{ remedy: `write SITE_LANGUAGE=${tag} instead.` }]);
});

test('warns of a word that names no language, and of no real tag', () => {
  expect(readSettings({ SITE_LANGUAGE: 'Elvish' }).warnings).toHaveLength(1);
  for (const SITE_LANGUAGE of ['de', 'pt_br', 'la', 'gsw'])
    expect(readSettings({ SITE_LANGUAGE }).warnings).toEqual([]);
});
