import { chunksOf } from '#adapters-fs/disk';
import { invalid, quote } from '#core/errors';
import { kindOf, type PreparedMedia, type Upload } from '#core/media';
import type { WorkerPool } from '#workers';
import { readBoxes } from './boxes.js';
import { isSvg } from './svg-file.js';
import { PREPARE_IMAGE } from './tasks.js';
import { withoutLocation } from './video/without-location.js';

/** Types that no browser runs. Anything else, HTML included, is kept as a nameless download. */
const INERT = /^(video\/|audio\/|application\/(pdf|zip|epub\+zip|ogg)$)/;

/** Tells what a file is by its bytes, never by its name. */
export async function prepareMedia(
  { path, name = 'The file', kind, isFromExport }: Upload,
  workers: WorkerPool,
): Promise<PreparedMedia> {
  const { type, extension } = await identify(path, name);
  const actual = kindOf({ type });
  // MP4 and WebM hold sound as well as video, and do not always say which.
  if (kind && (!actual || (actual === 'photo') !== (kind === 'photo'))) {
    throw invalid(`${quote(name)} was sent as ${kind}, but it is ${type || 'of no known type'}.`);
  }
  if (actual === 'photo') return workers.run(PREPARE_IMAGE, path, extension, name);
  const served = INERT.test(type)
    ? { type, extension }
    : { type: 'application/octet-stream', extension: 'bin' };
  const bytes = actual && !isFromExport ? await withoutLocation(path, name) : chunksOf(path);
  return { ...served, bytes, copies: [] };
}

async function identify(path: string, name: string): Promise<{ type: string; extension: string }> {
  const { brands = [], isCutShort } = (await readBoxes(path)) ?? {};
  if (isCutShort) throw invalid(`${quote(name)} is damaged or cut short.`);
  // file-type takes a picture with a rare first brand for a video, which would keep its location.
  if (brands.some((brand) => /^avi[fs]$/.test(brand))) return { type: 'image/avif', extension: 'avif' };
  if (brands.some((brand) => /^(mif1|msf1|hei.)$/.test(brand))) {
    return { type: 'image/heic', extension: 'heic' };
  }
  if (await isSvg(path)) return { type: 'image/svg+xml', extension: 'svg' };
  const { fileTypeFromFile } = await import('file-type');
  const { mime = '', ext = '' } = (await fileTypeFromFile(path).catch(() => undefined)) ?? {};
  // These two are told by so few bytes that any text may pass for them.
  return { type: ['bmp', 'ico'].includes(ext) ? '' : mime.replace(/;.*/, ''), extension: ext };
}
