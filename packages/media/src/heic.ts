import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import sharp from 'sharp';
import { withIccProfile } from './strip-jpeg.js';

/** A colour box that names its primaries by number instead of holding a profile. */
const NAMES_DISPLAY_P3 = 'colrnclx\x00\x0c';

export interface Pixels {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

/** sharp has no HEVC decoder. The one used instead blocks for seconds, so it gets a thread of its own. */
export async function heicToJpeg(bytes: Buffer, profile?: Buffer): Promise<Buffer> {
  const script = createRequire(import.meta.url).resolve('#media/heic-worker');
  // The decoder prints its errors, besides throwing them.
  const worker = new Worker(script, { workerData: bytes, execArgv: [], stdout: true });
  const [{ data, width, height }] = (await once(worker, 'message').finally(() => worker.terminate())) as [
    Pixels,
  ];
  const jpeg = await sharp(data, { raw: { width, height, channels: 4 } })
    .flatten({ background: 'white' })
    .jpeg({ quality: 90 })
    .toBuffer();
  profile ??= bytes.includes(NAMES_DISPLAY_P3) ? await displayP3() : undefined;
  return profile ? withIccProfile(jpeg, profile) : jpeg;
}

async function displayP3(): Promise<Buffer | undefined> {
  const pixel = sharp({ create: { width: 1, height: 1, channels: 3, background: 'white' } });
  return (await sharp(await pixel.withIccProfile('p3').png().toBuffer()).metadata()).icc;
}
