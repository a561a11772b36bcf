// The memory that large photos take. The HEIC needs heif-enc.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { newFolder, report, run, starpunk, start, totalMemoryOf } from './server.js';

/** Enlarged noise, which compresses about as a photo does. */
export function photoOf(width, height) {
  const noise = { type: 'gaussian', mean: 128, sigma: 30 };
  return sharp({ create: { width: width / 8, height: height / 8, channels: 3, noise } }).resize(width);
}

export async function sendPhoto({ url, token }, bytes) {
  const body = new FormData();
  body.append('file', new Blob([bytes]), 'photo');
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`${url}micropub/media`, { method: 'POST', body, headers });
  if (response.status !== 201) throw new Error(await response.text());
}

/** The highest memory of a new server and its workers together, while it takes the photo. */
async function peakFor(bytes) {
  const folder = newFolder();
  const token = await starpunk(folder, ['token', 'create']);
  const site = await start(folder);
  await sendPhoto({ ...site, token }, bytes);
  // The worker is still there, and knows its own peak.
  const peak = totalMemoryOf(site.pid, 'VmHWM');
  await site.stop();
  return peak;
}

export async function photos() {
  const folder = newFolder();
  const jpegPath = join(folder, 'portrait.jpg');
  await photoOf(8000, 6000).withMetadata({ orientation: 6 }).jpeg({ quality: 90 }).toFile(jpegPath);
  const jpeg = await peakFor(readFileSync(jpegPath));
  report('peak for a 48-megapixel portrait JPEG', `${jpeg.toFixed(0)} MB`, '300 MB allowed', jpeg / 300, {
    atMost: 1,
  });

  const heicPath = join(folder, 'photo.heic');
  await run('heif-enc', ['-q', '30', '-p', 'preset=ultrafast', '-o', heicPath, jpegPath]);
  const heic = await peakFor(readFileSync(heicPath));
  report('peak for a 48-megapixel HEIC', `${heic.toFixed(0)} MB`, '850 MB allowed', heic / 850, {
    atMost: 1,
  });
}
