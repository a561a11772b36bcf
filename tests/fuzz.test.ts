import { join } from 'node:path';
import { readDate } from '#core/documents/read-date';
import { readFields } from '#core/documents/read-fields';
import { splitFrontMatter } from '#core/documents/split-front-matter';
import { StarPunkError } from '#core/errors';
import { newNote } from '#core/notes/note-input';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith, temporaryFolder } from './support/folders.js';
import { importInto } from './support/importing.js';
import { openTestSite } from './support/site.js';
import { IS_SLOW } from './support/suite.js';

// FUZZ=200 runs 200 times as long, from another seed.
const SCALE = Number(process.env.FUZZ ?? (IS_SLOW ? 8 : 1));
const check = (runs, arbitrary, run) =>
  fc.assert(fc.asyncProperty(arbitrary, run), { seed: SCALE, numRuns: runs * SCALE });
const TIMEOUT = 180_000 * SCALE;

const ODD = [
  '',
  '\0',
  '\n',
  '\r',
  '%',
  '%ff',
  '&',
  '=',
  '[',
  ']',
  '[]',
  '{',
  '"',
  '<',
  '--',
  ': ',
  '-1',
  '1e999',
  '99999999999999999999',
  'null',
  '__proto__',
  '../',
  '😀',
  '\ud800',
  '\ufeff',
  '&#0;',
  '*a',
  '!!binary ',
];
const NAMES = [
  'content',
  'name',
  'category',
  'photo',
  'video',
  'published',
  'updated',
  'location',
  'checkin',
  'in-reply-to',
  'like-of',
  'read-of',
  'rsvp',
  'start',
  'end',
  'featured',
  'author',
  'syndication',
  'summary',
  'url',
  'html',
  'value',
  'alt',
  'type',
  'properties',
  'mp-slug',
  'mp-syndicate-to',
  'post-status',
  'visibility',
  'constructor',
];
const odd = fc.oneof(fc.constantFrom(...ODD), fc.string({ maxLength: 4, unit: 'binary' }));

/** One of the samples, with a few stretches replaced. */
const mutated = (...samples) =>
  fc
    .tuple(
      fc.constantFrom(...samples),
      fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(6), odd), { minLength: 1, maxLength: 4 }),
    )
    .map(([sample, edits]) =>
      edits.reduce(
        (text, [at, length, part]) =>
          text.slice(0, at % (text.length || 1)) + part + text.slice((at % (text.length || 1)) + length),
        sample,
      ),
    );

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    odd,
    fc.constantFrom(null, 1, true, 'geo:1,2', '2024-05-01', 'http://localhost:9/'),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom(...NAMES), tie('value'), { maxKeys: 3 }),
  ),
}));
const properties = fc.dictionary(
  fc.constantFrom(...NAMES),
  fc.oneof(value, fc.array(value, { maxLength: 2 })),
  { maxKeys: 4 },
);

function expectAnswerOrRefusal(read) {
  try {
    expect(read()).toBeDefined();
  } catch (error) {
    expect(error).toBeInstanceOf(StarPunkError);
  }
}

async function expectReadable(site) {
  for (const path of ['', 'feed.xml', 'feed.atom', 'tags', 'archive', 'sitemap.xml'])
    expect(await site.status(path), path).toBe(200);
}

test(
  'Micropub bodies',
  async () => {
    const site = await openTestSite();
    const url = await site.create('content=A note');
    const part = (name, more, text) =>
      `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${text}\r\n`;
    const body = fc.oneof(
      fc.record({ properties }),
      fc.record(
        {
          action: fc.constant('update'),
          url: fc.constant(url),
          add: properties,
          replace: properties,
          delete: value,
        },
        { requiredKeys: ['action', 'url'] },
      ),
      mutated(
        'h=entry&content[html]=<b>a</b>&category[]=a&photo[0][value]=/a.png&photo[0][alt]=b&published=2024-05-01T10:00%2B02:00&mp-slug=a',
      ),
      mutated(
        `${part('content', '', 'Hi')}${part('photo', '; filename="a"\r\nContent-Type: image/png', 'GIF89a')}--b--`,
      ).map((text) => new Blob([text], { type: 'multipart/form-data; boundary=b' })),
    );
    await check(100, body, async (sent) => {
      const response = await site.post(sent);
      const answer = await response.json();
      expect(response.status, JSON.stringify(site.logs.at(-1))).toBeLessThan(500);
      if (response.ok) expect(await site.status(answer.url)).toBeLessThan(500);
      if (response.ok) expect(await site.status('feed.json')).toBe(200);
    });
    await expectReadable(site);
  },
  TIMEOUT,
);

test(
  'search and other queries',
  async () => {
    const site = await openTestSite();
    await site.create('content=A note&category=a');
    const paths = mutated(
      'search?q="a+note"+東京&before=20',
      'tag/a?before=1714521600000_1',
      'archive/2024/05',
      'api/notes?q=a&limit=5&status=draft&tag=a',
      'api/notes/1',
      'micropub?q=source&limit=5&offset=1&after=1_1&properties[]=name',
      'micropub?q=category&filter=a',
      'note/a-note',
    );
    await check(100, paths, async (path) => {
      expect(
        (await site.get(site.url + path, { headers: { Authorization: `Bearer ${site.token}` } })).status,
      ).toBeLessThan(500);
    });
  },
  TIMEOUT,
);

test(
  'dates',
  async () => {
    const dates = mutated(
      '2024-05-01T09:30:00.5+02:00',
      'Wed, 01 May 2024 09:30:00 EST',
      '1/25/2024 9:30 pm',
      'May 1st, 2024',
      '1714521600',
    );
    await check(750, dates, async (text) =>
      expectAnswerOrRefusal(() => new Date(readDate(text, { timeZone: 'Europe/Berlin' })).toISOString()),
    );
  },
  TIMEOUT,
);

test(
  'front matter',
  async () => {
    const files = mutated(
      '---\nstarpunk: 1\nid: 3\nslug: a\ndate: 2024-05-01\nstatus: draft\ntags:\n  - a\nproperties:\n  x:\n    - &a { y: [1] }\n    - *a\n---\nText',
      '---\ntitle: A\ntags: [a, b]\naliases: /old\n---\nText',
      '+++\ntitle = "A"\ndate = 2024-05-01T10:00:00Z\n[extra]\nn = 1\n+++\nText',
      '{\n"title": "A", "draft": true\n}\nText',
    );
    await check(750, files, async (text) =>
      expectAnswerOrRefusal(() => {
        const { fields = {}, content } = splitFrontMatter(Buffer.from(text));
        const { input, provenance } = readFields(fields, { timeZone: 'UTC' });
        return JSON.stringify(newNote({ ...input, content }, provenance, '2024-01-01T00:00:00Z', 'UTC'));
      }),
    );
  },
  TIMEOUT,
);

test(
  'imports',
  async () => {
    const [site, folder] = [await openTestSite(), await temporaryFolder()];
    const files = fc.oneof(
      mutated(
        '<rss xmlns:wp="w" xmlns:content="c"><channel><wp:wxr_version>1.2</wp:wxr_version><item><title>A</title><link>http://localhost:9/a</link><content:encoded><![CDATA[Text]]></content:encoded><wp:post_id>1</wp:post_id><wp:post_date>2024-05-01 10:00:00</wp:post_date><wp:status>publish</wp:status><wp:post_type>post</wp:post_type><category>b</category></item></channel></rss>',
        '<feed><entry><id>1</id><link href="/a"/><updated>2024-05-01T10:00:00Z</updated><content type="xhtml"><div>Text</div></content></entry></feed>',
        '{"version":"https://jsonfeed.org/version/1.1","items":[{"id":"1","url":"http://localhost:9/a","content_text":"Text","tags":["a"],"date_published":"2024-05-01"}]}',
      ),
      fc
        .dictionary(fc.constantFrom('slug', 'content', 'created_at', 'published'), value)
        .map((note) => JSON.stringify({ version: '1.0', notes: [note] })),
      fc
        .dictionary(
          fc.constantFrom('id', 'url', 'content_html', 'tags', 'attachments', 'image', 'title'),
          value,
        )
        .map((item) => JSON.stringify({ version: 'https://jsonfeed.org/version/1.1', items: [item] })),
    );
    await check(75, files, async (file) => {
      const said = await importInto(site, join(await folderWith({ file }, folder), 'file')).then(
        ({ sections }) => sections.flatMap(({ lines }) => lines),
        ({ message }) => [message],
      );
      // A refusal names its cause in the file, never one in our code.
      expect(said.join('\n')).not.toMatch(
        /is not a function|is not iterable|Cannot read prop|Cannot convert|Cannot destructure|SQLITE/,
      );
    });
    await expectReadable(site);
  },
  TIMEOUT,
);
