import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openTestSite } from './support/site.js';
import { IS_SLOW } from './support/suite.js';
import { parseXml } from './support/xml.js';

const awkward = fc.constantFrom(
  ']]>',
  '<',
  '&',
  '\0',
  '\x0b',
  '\uffff',
  '\r\n',
  '---\n',
  '<!--',
  '&#0;',
  '"',
  ' ',
);
const anyText = fc
  .array(fc.oneof(awkward, fc.string({ unit: 'binary' }), fc.lorem()), { minLength: 1 })
  .map((parts) => parts.join(''));
const text = anyText.filter((value) => value.trim() !== '');
const value = fc.oneof(text, fc.integer(), fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })));
const name = fc.stringMatching(/^x-[a-z-]{1,10}$|^(name|category|summary|location|constructor)$/);

test('any create reads back unchanged through q=source', async () => {
  const site = await openTestSite();
  const content = fc.oneof(text, fc.record({ html: text }), fc.record({ html: text, value: text }));
  const others = fc.dictionary(name, fc.array(value, { minLength: 1, maxLength: 3 }));
  await fc.assert(
    fc.asyncProperty(content, others, async (first, rest) => {
      const sent = JSON.parse(JSON.stringify({ ...rest, content: [first] }));
      const {
        url,
        uid,
        published,
        visibility,
        'post-status': status,
        ...read
      } = await site.source(await site.create(sent));
      expect(new Map(Object.entries(read))).toEqual(new Map(Object.entries(sent)));
    }),
    { seed: 1, numRuns: IS_SLOW ? 150 : 50 },
  );
});

test('any text gives a valid slug and a well-formed feed', async () => {
  const site = await openTestSite({ SITE_NAME: 'A ]]\x01> & ]]> <b>' });
  await fc.assert(
    fc.asyncProperty(text, anyText, anyText, async (content, title, tag) => {
      const url = await site.create({ content: [content], name: [title], category: [`${tag}\ud800`] });
      expect(url.split('/').at(-1)).toMatch(/^(?=.{1,100}$)(?!\d+$)[a-z0-9]+(-[a-z0-9]+)*$/);
      expect(parseXml(await site.text('feed.xml'))('item')[0].all('link')[0].text).toBe(url);
    }),
    { seed: 2, numRuns: IS_SLOW ? 100 : 33 },
  );
});

test('no nesting of tags breaks the page around a note', async () => {
  const site = await openTestSite();
  const url = await site.create('content=x');
  const tag = fc.constantFrom(
    'div',
    'ul',
    'li',
    'dl',
    'dt',
    'dd',
    'p',
    'table',
    'td',
    'a',
    'b',
    'h2',
    'article',
  );
  const part = fc.tuple(fc.constantFrom('<', '<', '</'), tag).map(([open, name]) => `${open}${name}>x`);
  await fc.assert(
    fc.asyncProperty(
      fc.array(part, { minLength: 4 }).map((parts) => parts.join('')),
      async (html) => {
        await site.update(url, { replace: { content: [{ html: `${html} end` }] } });
        const { properties } = (await site.microformats(url)).items[0];
        expect(properties).toMatchObject({
          url: [url],
          content: [{ value: expect.stringContaining('end') }],
        });
      },
    ),
    { seed: 3, numRuns: IS_SLOW ? 100 : 33, examples: [['<ul><li><div>one<li>two</ul>']] },
  );
});

test('a search finds longer forms of a word, after the whole word', async () => {
  const site = await openTestSite();
  const found = async (query) =>
    (await site.services.notes.as('visitor').list({ search: query })).notes.map(({ slug }) => slug);
  await site.create('content=A long text about one house and much else besides&mp-slug=whole');
  await site.create('name=Houses&content=Houses, houses und Wanderungen&mp-slug=longer');
  await site.create('content=A lighthouse&mp-slug=inside');
  expect(await found('house')).toEqual(['whole', 'longer']);
  expect(await found('Wanderung house')).toEqual(['longer']);
  expect(await found('"house"')).toEqual(['whole']);
  expect(await site.text('search?q=wanderung')).toContain('<mark>Wanderungen</mark>');
});
