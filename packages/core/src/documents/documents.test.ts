import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readDate } from './read-date.js';
import { readFields } from './read-fields.js';
import { splitFrontMatter } from './split-front-matter.js';

function read(bytes) {
  const { fields, content } = splitFrontMatter(Buffer.from(bytes));
  return { ...readFields(fields ?? {}, { timeZone: 'UTC' }).input, content };
}

const CLEAN = '---\ntitle: Café “1.10”\ndate: 2021-03-04\ntags: [a, b c]\ndraft: true\n---\nOne\ntwo\n';

test.each([
  ['YAML', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['UTF-16', iconv.encode(CLEAN, 'utf-16be', { addBOM: true })],
  ['UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16le')],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  [
    'other spellings',
    '---\nTitle: Café “1.10”\nDATE: March 4th, 2021\nTags: a, b c\nPublished: no\n---\n\nOne\ntwo\n',
  ],
  [
    'TOML',
    '+++\ntitle = "Café “1.10”"\ndate = 2021-03-04\ntags = ["a", "b c"]\ndraft = true\n+++\nOne\ntwo\n',
  ],
  [
    'JSON',
    '{\n"title": "Café “1.10”", "date": "2021-03-04",\n"tags": ["a", "b c"], "draft": true\n}\nOne\ntwo\n',
  ],
])('reads front matter in %s', (_, file) => {
  expect(read(file)).toEqual({
    content: 'One\ntwo\n',
    status: 'draft',
    published: '2021-03-04T00:00:00Z',
    properties: { name: ['Café “1.10”'], category: ['a', 'b c'] },
  });
});

test('takes prose between two rules for text', () => {
  expect(read('---\nJust words\n---\nMore').content).toBe('---\nJust words\n---\nMore');
});

test.each([
  '---\ndraft: true\ntitle: [\n---\nText',
  '---\ndraft: true\nText',
  '---\ndraft:true\n---\nText',
  '---\n\ndraft: true\nText',
  '---\ndraft: maybe\n---\nText',
])('refuses %j rather than publish it', (file) => {
  expect(() => read(file)).toThrow(/front matter|true or false/);
});

test.each([
  ['2021/3/4', '2021-03-04T00:00:00Z'],
  ['04.03.2021 14:05', '2021-03-04T14:05:00Z'],
  ['25/03/2021', '2021-03-25T00:00:00Z'],
  ['3/25/2021 2:05 PM', '2021-03-25T14:05:00Z'],
  ['4 Mar 2021', '2021-03-04T00:00:00Z'],
  ['Thu, 04 Mar 2021 14:05:00 EST', '2021-03-04T14:05:00-05:00'],
  ['2021-03-04 14:05:00 +0100 CET', '2021-03-04T14:05:00+01:00'],
  ['March 4, 2021 3pm', '2021-03-04T15:00:00Z'],
  ['Thu Mar 4 14:05:00 BST 2021', '2021-03-04T14:05:00+01:00'],
  ['1614866700', '2021-03-04T14:05:00Z'],
])('reads the date %s', (text, expected) => {
  expect(readDate(text, { timeZone: 'UTC' })).toBe(expected);
});

test('says that 03/04/2021 is ambiguous, unless it is told the order', () => {
  expect(() => readDate('03/04/2021', { timeZone: 'UTC' })).toThrow(/ambiguous/);
  expect(readDate('03/04/2021', { timeZone: 'UTC', dateOrder: 'dmy' })).toBe('2021-04-03T00:00:00Z');
});

test.each([
  ['another code page', iconv.encode('Привет, мир', 'windows-1251')],
  ['UTF-8 with a stray byte', Buffer.concat([Buffer.from('Café'), Buffer.of(0xff)])],
])('refuses %s rather than garble it', (_, bytes) => {
  expect(() => read(bytes)).toThrow(/Save the file as UTF-8/);
});

test.each([
  ['likeOf: https://a.example/', { 'like-of': ['https://a.example/'] }],
  ['mf-like-of: [https://a.example/]', { 'like-of': ['https://a.example/'] }],
  ['reply_to: { url: https://a.example/ }', { 'in-reply-to': ['https://a.example/'] }],
  ['photo: [{ url: /a.png, alt: Mill }]', { photo: [{ value: '/a.png', alt: 'Mill' }] }],
  ['likes: 12\nfeatured: false', { likes: ['12'] }],
])('knows what %j means', (line, properties) => {
  expect(read(`---\n${line}\n---\n`).properties).toEqual(properties);
});

test('does not turn a post into a like when its file is read again', () => {
  const earlier = { likeOf: ['https://a.example/'] };
  expect(readFields(earlier, { timeZone: 'UTC', earlier }).input.properties).toEqual(earlier);
});
