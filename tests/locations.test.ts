// No picture or video tells where it was taken, also if it is not an uploaded photo.
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { formOf, located, PRIVATE, quarters, quartersOf, UPRIGHT } from './support/images.js';
import { openTestSite } from './support/site.js';

const PLACE = '+51.5089-000.1283/';
const FRAMES = 'The frames of the film';

const picturesIn = (text) =>
  [...text.matchAll(/base64,([\w+/=]+)/g)].map(([, data]) => Buffer.from(data, 'base64'));

test.each(['jpeg', 'png', 'webp', 'avif'])(
  'a %s inside a text is cleaned for visitors, and kept for the owner',
  async (format) => {
    const site = await openTestSite();
    const original = await located(quarters()).toFormat(format).toBuffer();
    expect(original.includes(PRIVATE)).toBe(true);
    const address = `data:image/${format};base64,${original.toString('base64')}`;
    for (const content of [`![A mill](${address})`, { html: `<img alt="A mill" src="${address}">` }]) {
      const url = await site.create({ name: ['Article'], content: [content] });
      expect(picturesIn(JSON.stringify((await site.source(url)).content))).toEqual([original]);
      for (const path of [url, 'feed.xml', 'feed.json', 'api/notes', url.replace('note/', 'api/notes/')]) {
        const pictures = picturesIn(await site.text(path));
        expect(
          pictures.map((bytes) => bytes.includes(PRIVATE)),
          path,
        ).not.toContain(true);
        expect(await quartersOf(pictures[0]), path).toBe(UPRIGHT);
      }
    }
  },
);

test('a JPEG inside a text stays the right way up', async () => {
  const site = await openTestSite();
  const turned = await located(quarters()).withMetadata({ orientation: 6 }).jpeg().toBuffer();
  const url = await site.create({ content: [`![](data:image/jpeg;base64,${turned.toString('base64')})`] });
  const [shown] = picturesIn(await site.text(url));
  expect([shown.includes(PRIVATE), (await sharp(shown).metadata()).orientation]).toEqual([false, 6]);
});

test('an example of such an address stays as it was written, and a video inside a text goes', async () => {
  const site = await openTestSite();
  const example = 'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAA...';
  const film = Buffer.from(FRAMES.repeat(5) + PLACE).toString('base64');
  const url = await site.create({
    content: [`Write \`${example}\`, or <video src="data:video/mp4;base64,${film}">`],
  });
  expect(await site.text(url)).toContain(`<code>${example}</code>`);
  expect(await site.text('api/notes')).not.toContain(film);
});

const bytesOf = (parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

function numbers(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

const box = (name, ...parts) => bytesOf([numbers(8 + bytesOf(parts).length), name, ...parts]);
const handler = (type) => box('hdlr', numbers(0, 0), type, numbers(0, 0, 0));
const movie = (brand, ...parts) => bytesOf([box('ftyp', brand, numbers(0), brand), ...parts]);
const element = (id, ...parts) => bytesOf([Buffer.from(id, 'hex'), [0x80 + bytesOf(parts).length], ...parts]);

/** One sample, which is the first thing in the `mdat` that follows the `ftyp`. */
const POSITION_LOG = box(
  'stbl',
  box('stco', numbers(0, 1, 28)),
  box('stsc', numbers(0, 1, 1, 1, 1)),
  box('stsz', numbers(0, PLACE.length, 1)),
);

test.each([
  ["Android's MP4", movie('mp42', box('mdat', FRAMES), box('moov', box('udta', box('©xyz', PLACE))))],
  [
    "an iPhone's MOV",
    movie(
      'qt  ',
      box('moov', box('meta', handler('mdta'), box('ilst', box('data', PLACE)))),
      box('mdat', FRAMES),
    ),
  ],
  ['an MP4 with XMP', movie('isom', box('uuid', 'sixteen bytes id', PLACE), box('mdat', FRAMES))],
  [
    "an action camera's MP4",
    movie(
      'mp41',
      box('mdat', PLACE, FRAMES),
      box('moov', box('trak', box('mdia', handler('meta'), box('minf', POSITION_LOG)))),
    ),
  ],
  [
    'a WebM',
    bytesOf([
      element('1a45dfa3', element('4282', 'webm')),
      element('18538067', element('1254c367', PLACE), element('1f43b675', FRAMES)),
    ]),
  ],
])('%s loses its location, and its frames stay where they are', async (_, original) => {
  const site = await openTestSite();
  const [url] = (await site.source(await site.create(formOf(['video', original])))).video;
  const served = Buffer.from(await (await site.get(url)).arrayBuffer());
  expect([served.includes(PLACE), served.indexOf(FRAMES), served.length]).toEqual([
    false,
    original.indexOf(FRAMES),
    original.length,
  ]);
});
