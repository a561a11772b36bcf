import { describe, expect, test } from 'vitest';
import { openingText } from './opening.js';
import { plainText } from './plain-text.js';
import { renderContent } from '../render-content.js';

const BASE = 'https://example.com/note/a';
const PAGE = { topHeading: 2, image: () => ({}), code: () => undefined };
const feed = (content, more) => renderContent({ content, format: 'markdown', ...more }, BASE).trim();
const page = (content, format = 'markdown') => renderContent({ content, format }, BASE, PAGE).trim();
const all = (html, attribute) =>
  [...html.matchAll(new RegExp(` ${attribute}="([^"]*)"`, 'g'))].map(([, value]) => value);

describe('footnotes', () => {
  const CLAIM = 'A claim.[^1] Again.[^1]\n\n[^1]: Ibid.';

  test('link both ways', () => {
    const html = page(CLAIM);
    expect(all(html, 'href')).toEqual(['#fn1', '#fn1', '#fnref1', '#fnref1:1']);
    expect(all(html, 'id')).toEqual(['fnref1', 'fnref1:1', 'fn1']);
    expect(html).toContain('<p>Ibid. ');
  });

  test.each([
    'See[^my note].\n\n[^my note]: The source',
    'See[^Note].\n\n[^note]: The source',
    'See[^The source].',
    'See^[The source].',
  ])('can be written %j', (content) => {
    expect(page(content)).toMatch(
      /^<p>See<sup class="footnote-ref"><a href="#fn1".*<li id="fn1"><p>The source <a/s,
    );
  });

  test("lead to the note's page from a feed", () => {
    expect(all(feed(CLAIM), 'href')[0]).toBe(`${BASE}#fn1`);
  });

  test('are found by a search, but stay out of the opening, however far down they are defined', () => {
    expect(plainText({ content: CLAIM, format: 'markdown' })).toBe('A claim. Again. Ibid.');
    const content = `A [claim][far].[^x] ${'More words. '.repeat(4000)}\n\n[^x]: Ibid.\n\n[far]: /far`;
    expect(openingText({ content, format: 'markdown' })).toMatch(/^A claim\. More words\./);
  });
});

describe('ids', () => {
  test.each([
    ['## Part two\n\n## Part two', ['part-two', 'part-two-1']],
    ["## What's *new* in `v2.0`?", ['whats-new-in-v20']],
    ['## Über uns\n\n## हिन्दी भाषा\n\n## 日本語', ['über-uns', 'हिन्दी-भाषा', '日本語']],
    ['## Fn1[^a]\n\n[^a]: Note', ['fn1-1', 'fnref1', 'fn1']],
    ['<p id="a">1</p><p id="a">2</p><a name="b c"></a>', ['a', 'b-c']],
  ])('of %j', (content, ids) => {
    expect(all(page(content), 'id')).toEqual(ids);
  });

  test.each(['#über-uns', '#%C3%BCber-uns', '#Über%20uns'])('are reached by %s', (href) => {
    expect(all(page(`[Up](${href})\n\n## Über uns`), 'href')).toEqual(['#über-uns']);
  });

  test('of an HTML post get a prefix in a list, and so do its links', () => {
    const content = '<a href="#end">Down</a><a href="#nowhere">Out</a><p id="end">End</p>';
    const html = renderContent({ content, format: 'html' }, BASE, { ...PAGE, idPrefix: 'note-7-' });
    expect([all(html, 'href'), all(html, 'id')]).toEqual([
      ['#note-7-end', `${BASE}#nowhere`],
      ['note-7-end'],
    ]);
  });
});

test.each([
  [
    '- [x] Milk',
    '<li class="task"><input type="checkbox" disabled="" checked="" aria-label="Done"> Milk</li>',
  ],
  ['1. [ ] Eggs', '<li class="task"><input type="checkbox" disabled="" aria-label="To do"> Eggs</li>'],
  ['- [x](/y)', '<li><a href="https://example.com/y">x</a></li>'],
  ['So ==very== much, if a == b', '<p>So <mark>very</mark> much, if a == b</p>'],
  ['Walk\n~ 5 km', '<p>Walk<br>\n~ 5 km</p>'],
  ['> [!注意]\n> Mind it.', '<p class="callout-title">注意</p>'],
  ['<math display="block"><mi>x</mi></math>', '<math display="block"><mi>x</mi></math>'],
  ['Term\n: Meaning', '<dt>Term</dt>\n<dd>Meaning</dd>'],
  ['> [!NOTE]\n> Mind it.', 'callout callout-note">\n<p class="callout-title">Note</p>\n<p>Mind it.</p>'],
  ['> [!tip]- My *own* title\n> > Inner\n>\n> After', 'My <em>own</em> title</p>'],
  ['> [!tip]\n> > Inner\n>\n> After', '</blockquote>\n<p>After</p>\n</blockquote>'],
  ['**注意：**不要', '<strong>注意：</strong>不要'],
  ['これは**「重要」**です', '<strong>「重要」</strong>です'],
  ['[链接](/a)。', '<a href="https://example.com/a">链接</a>。'],
  ['见https://example.org/a。然后', '<a href="https://example.org/a">https://example.org/a</a>。然后'],
  ['（https://example.org/日本）と', '>https://example.org/日本</a>）と'],
  ['<center>Middle</center>', '<div class="align-center">Middle</div>'],
  ['<font color="red">Red</font> <big>big</big> <tt>tt</tt>', '<p>Red big <code>tt</code></p>'],
  ['<section>\n\n**Bold**\n\n</section>', '<div>\n<p><strong>Bold</strong></p>\n</div>'],
  ['a<br>b<B>c</B>', 'a<br>b<b>c</b>'],
])('renders %j', (content, html) => {
  expect(page(content)).toContain(html);
});

test.each(['hidden', 'style="display: none"'])(
  'keeps an element with %s hidden, also from excerpts and the search',
  (attribute) => {
    const content = `<p ${attribute}>Aside</p>\n\nWords`;
    expect(page(content)).toMatch(/^<p hidden="hidden">Aside/);
    expect(plainText({ content, format: 'markdown' })).toBe('Words');
  },
);

test.each([
  '<style>\np { color: red }\n\na {}\n</style>\n\nWords',
  '<script>alert("</p>")</script>\n\nWords',
  'Words<script src="/a.js">go()</script>',
  '<div><STYLE>p {}</STYLE>Words</div>',
])('shows only the words of %j', (content) => {
  expect(page(content).replace(/<\/?(p|div)>/g, '')).toBe('Words');
  expect(plainText({ content, format: 'markdown' })).toBe('Words');
});

test.each([
  'A List<String> or Map<K, V> or List<Table> or Option<S> or Box<Input> here',
  'The <script> tag and the <center> tag and an <iframe> too',
  '<script> is a tag',
  '<T>',
  'It costs $5 or $10.',
  'From $5-$10, US$5 or 5$ and 10$',
  'Set $HOME/$USER, or $a and $b',
  'Cheap ($) or dear ($$$)',
  'Rated $$$ and $$$$',
  'It costs $5 (US$) here',
  'I paid $30, she paid 5$ more',
  'Set $a=$b in PHP',
  'If a==1 and b==2',
  'Type <input> or Box<a> here',
])('keeps %j as text', (content) => {
  expect(plainText({ content, format: 'markdown' })).toBe(content);
  expect(page(content).replace(/<\/?p>/g, '')).toBe(content.replaceAll('<', '&lt;').replaceAll('>', '&gt;'));
});

test.each([
  (filler) => `Hello. <!-- ${filler} --> Words`,
  (filler) => `Hello.\n\n<!--\n${filler}\n\n${filler}\n-->\n\nWords`,
  (filler) => `<style>\n${filler}\n\n${filler}</style>\n\nHello. Words`,
  (filler) => `Hello. <SCRIPT>${filler}</SCRIPT> Words`,
  (filler) => `Hello.\n\n<svg width="1"><path d="${filler}"/></svg>\n\nWords`,
])('the opening never shows what the page hides, however long that is: %#', (textWith) => {
  for (const times of [50, 200, 600]) {
    expect(openingText({ content: textWith('secret '.repeat(times)), format: 'markdown' })).toBe(
      'Hello. Words',
    );
  }
  expect(openingText({ content: textWith('secret '.repeat(9000)), format: 'markdown' })).toMatch(
    /^(Hello\.)?$/,
  );
});

test.each(['script', 'style', 'iframe'])(
  'a <%s> that is left open after a closed one hides nothing',
  (name) => {
    for (const start of ['', 'First ']) {
      const content = `${start}<${name}></${name}> and <${name}> the rest`;
      expect(page(content)).toContain(`and &lt;${name}&gt; the rest`);
    }
  },
);

describe('maths', () => {
  test.each([
    ['So $a_1 * b_2$.', /^<p>So <span class="math inline"><math>.*<msub><mi>a<\/mi><mn>1<\/mn>/],
    ['$$\\frac{1}{2}$$', /^<div class="math display" tabindex="0"><math display="block".*<mfrac>/],
    ['Text\n$$\na\n+ b\n$$\nMore', /^<p>Text<\/p>\n<div class="math display".*<mo>\+<\/mo>/s],
    ['> $$\n> x^2\n> $$', /<blockquote>\n<div class="math display".*<msup>/],
    ['$$\na\n\nb\n$$', /<mi>a<\/mi><mi>b/],
    ['So $$\\text{if $x$}$$ and $$a$$', /<\/span> and <span/],
    ['$\\newcommand{\\half}{\\frac12}$ and $\\half$', / and .*<mfrac>/],
    ['```math\nx^2\n```', /<msup>/],
    ['$\\color{red}x$', /<mi mathcolor="#ff0000">/],
    ['$\\nonsense<b>$', /<code>\$\\nonsense&lt;b&gt;\$<\/code>/],
    ['`$a$` and \\$b$', /<code>\$a\$<\/code> and \$b\$/],
  ])('%j', (content, html) => {
    expect(page(content)).toMatch(html);
  });
});

describe('pictures', () => {
  const PIXEL = 'data:image/png;base64,iVBORw0KGgo=';
  const drawingIn = (html) => Buffer.from(all(html, 'src')[0].split(',')[1], 'base64').toString();

  test('one alone is a figure with a caption, and opens at full size', () => {
    expect(page('![A](/a.png "The <sea>")')).toBe(
      '<figure><a class="full-size" href="https://example.com/a.png"><img src="https://example.com/a.png" alt="A"></a><figcaption>The &lt;sea&gt;</figcaption></figure>',
    );
  });

  test('one in a sentence or in a link stays there', () => {
    expect(page('See ![A](/a.png)')).not.toMatch(/<figure|<a /);
    expect(all(page('[![A](/a.png)](/b)'), 'href')).toEqual(['https://example.com/b']);
  });

  test('a data: address is kept for a picture, and for nothing else', () => {
    expect(all(page(`![](${PIXEL})`), 'src')).toEqual([PIXEL]);
    expect(
      page(`<a href="${PIXEL}">a</a><img src=" da\tta:text/html,x"><video src="${PIXEL}">`, 'html'),
    ).not.toContain('ta:');
  });

  test("a diagram keeps its labels, and an icon from another site's theme is left out", () => {
    const svg =
      '<svg class="silicon"><foreignObject><div>A&nbsp;b</div></foreignObject><text><a>c</a></text></svg>';
    expect(drawingIn(page(svg))).toContain('xhtml">A\u00a0b</div></foreignObject><text><tspan>c</tspan>');
    expect(page('<svg class="icon icon-link"><path/></svg>')).toBe('');
  });

  test.each(['markdown', 'html'])('a drawing in %s is a picture that cannot run', (format) => {
    const svg = `<svg viewBox="0 0 1 1" onload="go()"><title>Dot</title>\n\n    <script>go()</script>
      <style>&lt;script&gt;</style><a href="javascript:go()"><circle r="1"/></a><use href="//a.example/#b"/>\n</svg>`;
    const html = page(svg, format);
    expect(html).toMatch(/^<img src="data:image\/svg\+xml;base64,[^"]+" alt="Dot">$/);
    expect(drawingIn(html)).toMatch(/viewBox="0 0 1 1".*<g><circle r="1"><\/circle><\/g><use><\/use>/s);
    expect(drawingIn(html)).not.toMatch(/go\(|<script/);
  });
});

describe('videos', () => {
  const YOUTUBE = 'https://www.youtube-nocookie.com/embed/abcdefghijk?autoplay=1';
  const ID = '9c9de5e8-0a1e-484a-b099-e80766180a6d';

  test.each([
    ['https://www.youtube.com/watch?v=abcdefghijk&list=x', YOUTUBE],
    ['Look:\nhttps://youtu.be/abcdefghijk?t=1m30s\nNice.', `${YOUTUBE}&amp;start=90`],
    ['<https://youtube.com/shorts/abcdefghijk>', YOUTUBE],
    ['<iframe src="//www.youtube.com/embed/abcdefghijk"></iframe>', YOUTUBE],
    ['<figure><div>\nhttps://youtu.be/abcdefghijk\n</div></figure>', YOUTUBE],
    ['https://vimeo.com/123/abc', 'https://player.vimeo.com/video/123?autoplay=1&amp;dnt=1&amp;h=abc'],
    [`https://tube.example/videos/watch/${ID}`, `https://tube.example/videos/embed/${ID}?autoplay=1`],
  ])('%j is a player on a page, and a link in a feed', (content, player) => {
    expect(all(page(content), 'data-player')).toEqual([player]);
    expect(feed(content)).toMatch(/<a href="(https:[^"]+)">\1<\/a>/);
    expect(page(content) + feed(content)).not.toMatch(/<iframe|<img/);
  });

  test.each([
    'See https://youtu.be/abcdefghijk',
    '[https://youtu.be/abcdefghijk](https://other.example/)',
    '[A talk](https://youtu.be/abcdefghijk)',
    'https://youtube.com.example/watch?v=abcdefghijk',
    'https://en.example/w/index.php',
    '    https://youtu.be/abcdefghijk',
  ])('%j is no player', (content) => {
    expect(page(content)).not.toContain('video-player');
  });
});

test('keeps single line breaks, unless the note wants them joined', () => {
  expect(feed('One\ntwo')).toBe('<p>One<br>\ntwo</p>');
  expect(feed('One\ntwo  \nthree', { lineBreaks: false })).toBe('<p>One\ntwo<br>\nthree</p>');
});
