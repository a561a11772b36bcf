import { expect, test } from 'vitest';
import { setUp } from './support/mentioning.js';
import { settled } from './support/web.js';

const card = (name, more = '') => `<div class="h-card"><span class="p-name">${name}</span>${more}</div>`;
const conversationOn = async (site, target) =>
  /<section class="conversation".*<\/section>/s.exec(await site.text(target))[0];

test('finds the author by each step of the authorship algorithm', async () => {
  const { site, web, mention, entry } = await setUp();
  const host = new URL(web.url).host;
  web.pages['/uid'] = card('Somebody else') + card('By uid', '<a class="u-url u-uid" href="/uid"></a>');
  web.pages['/me'] =
    card('Somebody else') + card('By rel-me', '<a class="u-url" rel="me" href="/elsewhere"></a>');
  web.pages['/other'] = card('Somebody else', '<a class="u-url" href="https://example.org/"></a>');
  const text = '<p class="e-content">Words</p>';
  const linked = (path) => entry(`<a class="u-author" href="${path}"></a>${text}`);
  const cases = {
    'By uid': linked('/uid'),
    'By rel-me': `<link rel="author" href="/me">${entry(text)}`,
    'On this page': linked('/down') + card('On this page', '<a class="u-url" href="/down"></a>'),
    'Of the feed': `<div class="h-feed"><span class="p-author">Of the feed</span>${entry(text)}</div>`,
    'Of the site': entry(text) + card('Of the site'),
  };
  const nobody = [
    linked('/other'),
    entry(`<p class="e-content">Ask <a class="h-card" href="/bo">Bo</a></p>`),
    entry(text) + web.pages['/other'],
    entry(text) + '<p>As <a class="h-card" href="/bo">Bo</a> said</p>',
  ];
  const found = [];
  for (const page of [...Object.values(cases), ...nobody]) {
    await mention(page);
    found.push((await site.services.responses.all())[0].post.author.name);
  }
  expect(found).toEqual([...Object.keys(cases), host, host, host, host]);
});

test('a reply keeps its links, lines, quotations and emoji, and loads nothing from its sender', async () => {
  const { site, web, target, mention, entry } = await setUp();
  const shownFor = async (inner) => {
    await mention(entry(inner));
    return conversationOn(site, target);
  };
  const content = (html) => shownFor(`<div class="p-name e-content">${html}</div>`);

  expect(
    (
      await content(
        '<p>Nice <img class="wp-smiley" src="/s.png" alt="🙂"> <img src="/b.png" alt=":blob:"></p>',
      )
    ).match(/Nice.*?</g),
  ).toEqual(['Nice 🙂 :blob:<']);
  expect(
    await content('<p>See <a href="/more"><b>this</b> page</a> and <a href="javascript:go()">that</a>.</p>'),
  ).toContain(`See <a href="${web.url}more" rel="nofollow ugc">this page</a> and that.`);
  expect(await content('<blockquote><p>Your\n  words</p></blockquote><p>Mine<br>&lt;b></p>')).toMatch(
    /<blockquote><p dir="auto">Your words<\/p><\/blockquote>\n<p dir="auto">Mine\n&lt;b>/,
  );
  expect(await content('<p>I <del>hate</del> it <img src="/f.png" alt="🇩🇪"></p>')).toContain(
    'I ~~hate~~ it 🇩🇪',
  );
  expect(await content('<table><tr><td>1</td><td>2</td></tr></table>')).toContain('1 2');
  expect(
    (await content('<video><source src="/a.webm"><source src="/a.mp4"></video>')).match(/\[Video]/g),
  ).toHaveLength(1);
  expect(await shownFor('<p class="p-name">Just this</p>')).toContain('<p dir="auto">Just this</p>');
  expect(await content('One\nTwo')).toContain('One\nTwo');
  expect(await shownFor('<p class="p-content">One\nTwo &lt;i></p>')).toContain('One\nTwo &lt;i>');
  expect(await content('<ul><li><p>A</p></li><li>B</li></ul><script>go()</script>')).toMatch(
    /• A\n\n• B<\/p>\n<\/div>/,
  );
  for (const inner of [
    '<img class="u-photo" src="/p.jpg" alt="Sea">',
    '<div class="e-content"><img class="u-photo" src="/p.jpg" alt="Sea"></div>',
  ]) {
    const html = await shownFor(inner);
    expect(html.match(/href="[^"]*p.jpg"[^<]*/g)).toEqual([
      `href="${web.url}p.jpg" rel="nofollow ugc">[Photo: Sea]`,
    ]);
    expect(html).not.toMatch(/<img|<strong/);
  }
  expect((await content('<a href="/x">word</a> '.repeat(5000))).length).toBeLessThan(5000);
});

test('a repost may name its target by uid alone', async () => {
  const { site, target, mention } = await setUp();
  await mention(
    `<div class="h-entry"><div class="p-repost-of h-cite"><a class="u-uid p-name" href="${target}">Mine</a></div></div>`,
  );
  expect(await conversationOn(site, target)).toContain('Reposted by');
});

test('replies stand in the order in which they were written, and a bare date has no time', async () => {
  const { site, target, mention, entry } = await setUp();
  const dated = (date, text) =>
    entry(`<time class="dt-published" datetime="${date}"></time><p class="e-content">${text}</p>`);
  await mention(dated('2020-03-01', 'Later'), 'a');
  await mention(dated('2020-02-01T10:00:00+01:00', 'Earlier'), 'b');
  const html = await conversationOn(site, target);
  expect(html).toMatch(/Feb 1, 2020, 10:00.*Earlier.*>Mar 1, 2020<.*Later/s);
});

test("an empty hentry does not hide the page's own description, in mentions and in reply contexts", async () => {
  const { site, web, target, mention } = await setUp();
  const head =
    '<meta property="og:title" content="Stones"><meta property="og:description" content="All about them"><meta property="article:published_time" content="2020-01-02T03:04:00Z">';
  await mention(
    `${head}<article class="post hentry"><h1>Stones</h1><a href="${target}">a link</a></article>`,
  );
  expect((await site.services.responses.all())[0].post).toMatchObject({
    title: 'Stones',
    text: 'All about them',
    published: '2020-01-02T03:04:00Z',
  });

  web.pages['/half'] =
    `${head}<article class="hentry"><div class="entry-content">Its own words</div></article>`;
  web.pages['/picture'] =
    `${head}<article class="hentry"><div class="entry-content"><img src="/a.jpg"></div></article>`;
  web.pages['/note'] = `${head}<p class="h-entry"><span class="e-content">A note</span></p>`;
  const url = await site.create({
    content: ['Yes'],
    'in-reply-to': ['post', 'half', 'picture', 'note'].map((path) => web.url + path),
  });
  await settled(site);
  const cited = async () =>
    (await site.microformats(url)).items[0].properties['in-reply-to'].map(
      ({ properties }) => properties && [properties.name?.[0], properties.content[0]],
    );
  await expect.poll(cited).toEqual([
    ['Stones', 'All about them'],
    ['Stones', 'Its own words'],
    ['Stones', 'All about them'],
    [undefined, 'A note'],
  ]);
});
