import { spawnSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { WorkerPool } from '#workers/worker-pool';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { temporaryFolder } from '../../../tests/support/folders.js';
import { located, PRIVATE, quarters, quartersOf, UPRIGHT, video } from '../../../tests/support/images.js';
import { IS_SLOW } from '../../../tests/support/suite.js';
import { prepareMedia } from './prepare-media.js';

const workers = new WorkerPool();
afterAll(() => workers.close());

async function prepare(bytes) {
  const path = join(await temporaryFolder(), 'upload');
  await writeFile(path, bytes);
  return prepareMedia({ path }, workers);
}

// How a camera would store the upright picture for each orientation: turned, and mirrored first or not.
test.each([
  [1, 0],
  [2, 0, true],
  [3, 180],
  [4, 180, true],
  [5, 270, true],
  [6, 270],
  [7, 90, true],
  [8, 90],
])('sets orientation %i upright', async (orientation, angle, mirrored = false) => {
  const stored = sharp(await quarters().flop(mirrored).png().toBuffer()).rotate(angle);
  const { bytes, width, height } = await prepare(
    await located(stored.withMetadata({ orientation })).jpeg().toBuffer(),
  );
  expect([await quartersOf(bytes), width, height, (await sharp(bytes).metadata()).exif]).toEqual([
    UPRIGHT,
    60,
    40,
    undefined,
  ]);
});

test.each([
  [6, 270],
  [8, 90],
])(
  'sets a large photo with orientation %i upright, and keeps its colour profile',
  async (orientation, angle) => {
    const stored = quarters().rotate(angle).resize(5003, 3301, { fit: 'fill', kernel: 'nearest' });
    const { bytes, width, height } = await prepare(
      await stored.withMetadata({ orientation }).jpeg().toBuffer(),
    );
    const { exif, icc } = await sharp(bytes).metadata();
    expect([await quartersOf(bytes), width, height, exif, Boolean(icc)]).toEqual([
      UPRIGHT,
      3301,
      5003,
      undefined,
      true,
    ]);
  },
);

test.each(['jpeg', 'png', 'webp', 'gif', 'avif'])('leaves a clean %s as it is', async (format) => {
  const original = await quarters().toFormat(format).toBuffer();
  expect(await prepare(original)).toMatchObject({ bytes: original, type: `image/${format}` });
});

test.each(['jpeg', 'png', 'webp'])(
  'cuts the metadata out of a %s, and keeps its pixels and colours',
  async (format) => {
    const image = located(quarters().withIccProfile('p3')).withXmp(`<x>${PRIVATE}</x>`);
    const original = Buffer.concat([await image.toFormat(format).toBuffer(), Buffer.from(PRIVATE)]);
    const { bytes } = await prepare(original);
    const { exif, xmp, icc } = await sharp(bytes).metadata();
    expect([exif, xmp, bytes.includes(PRIVATE), icc]).toEqual([
      undefined,
      undefined,
      false,
      (await sharp(original).metadata()).icc,
    ]);
    expect(await sharp(bytes).raw().toBuffer()).toEqual(await sharp(original).raw().toBuffer());
  },
);

test.each([
  ['avif', 'image/avif'],
  ['tiff', 'image/jpeg'],
])('encodes a located %s anew', async (format, type) => {
  const prepared = await prepare(await located(quarters()).toFormat(format).toBuffer());
  expect([prepared.type, prepared.bytes.includes(PRIVATE), await quartersOf(prepared.bytes)]).toEqual([
    type,
    false,
    UPRIGHT,
  ]);
});

test.each(['gif', 'webp'])('keeps an animated %s whole', async (format) => {
  const frames = await Promise.all(
    [0, 180, 0].map((angle) => quarters(600, 400).rotate(angle).png().toBuffer()),
  );
  const animation = await located(sharp(frames, { join: { animated: true } }))
    .toFormat(format, { delay: [100, 200, 300] })
    .toBuffer();
  const { bytes, height, copies } = await prepare(animation);
  expect([(await sharp(bytes).metadata()).delay, height, copies, bytes.includes(PRIVATE)]).toEqual([
    [100, 200, 300],
    400,
    [],
    false,
  ]);
});

test('turns HEIC into JPEG, in its own colours and without its location', async ({ skip }) => {
  const folder = await temporaryFolder();
  await located(quarters(128, 64).withIccProfile('p3')).jpeg({ quality: 95 }).toFile(join(folder, 'a.jpg'));
  const { error } = spawnSync('heif-enc', ['-q', '90', '-o', 'a.heic', 'a.jpg'], { cwd: folder });
  skip(Boolean(error) && !(IS_SLOW && process.env.CI), 'heif-enc is not installed');
  const heic = await readFile(join(folder, 'a.heic'));
  const { bytes, type } = await prepare(heic);
  expect([heic.includes(PRIVATE), bytes.includes(PRIVATE), type, await quartersOf(bytes)]).toEqual([
    true,
    false,
    'image/jpeg',
    UPRIGHT,
  ]);
  expect((await sharp(bytes).metadata()).icc).toEqual((await sharp(join(folder, 'a.jpg')).metadata()).icc);
  expect((await prepare(Buffer.from(heic).fill('heim', 8, 12))).type).toBe('image/jpeg');
  await expect(prepare(heic.subarray(0, -100))).rejects.toThrow(/damaged or cut short/);
});

test.each(['jpeg', 'png', 'webp', 'gif', 'avif'])('refuses a %s that is cut short', async (format) => {
  const whole = await quarters(200, 200).toFormat(format).toBuffer();
  await expect(prepare(whole.subarray(0, whole.length * 0.8))).rejects.toThrow(/damaged or cut short/);
});

test('refuses an image past the pixel limit', async () => {
  const jpeg = await quarters().jpeg().toBuffer();
  const size = jpeg.indexOf(Buffer.of(0xff, 0xc0)) + 5;
  for (const at of [size, size + 2]) jpeg.writeUInt16BE(11_000, at);
  await expect(prepare(jpeg)).rejects.toThrow(/120 megapixels/);
});

test('refuses half a JPEG with a new end, and a video whose data ends early', async () => {
  const jpeg = await quarters(800, 800).jpeg().toBuffer();
  const halves = [
    [jpeg.subarray(0, jpeg.length / 2), Buffer.of(0xff, 0xd9)],
    [video(24), Buffer.from('\0\x10\0\0mdat and no more')],
  ];
  for (const parts of halves) await expect(prepare(Buffer.concat(parts))).rejects.toThrow(/cut short/);
});
