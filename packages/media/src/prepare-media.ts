import { readFile } from 'node:fs/promises';
import { chunksOf } from '#adapters-fs/disk/reading';
import { invalid, quote } from '#core/errors';
import { kindOf, type PreparedMedia, type Upload } from '#core/media/media';

/** Types that no browser runs. Anything else, HTML and SVG included, is kept as a nameless download. */
const INERT = /^(video\/|audio\/|image\/(bmp|x-icon)$|application\/(pdf|zip|epub\+zip|ogg)$)/;

/** Tells what a file is by its bytes, never by its name. */
export async function prepareMedia({ path, name = 'The file', kind }: Upload): Promise<PreparedMedia> {
  const { fileTypeFromFile } = await import('file-type');
  const { mime = '', ext = '' } = (await fileTypeFromFile(path).catch(() => undefined)) ?? {};
  const type = mime.split(';')[0]!;
  if (kind && (kindOf({ type }) === 'photo') !== (kind === 'photo')) {
    throw invalid(`${quote(name)} was sent as ${kind}, but it is ${type || 'of no known type'}.`);
  }
  if (INERT.test(type)) return { type, extension: ext, bytes: chunksOf(path), copies: [] };
  if (!type.startsWith('image/')) {
    return { type: 'application/octet-stream', extension: 'bin', bytes: chunksOf(path), copies: [] };
  }
  const { prepareImage } = await import('./prepare-image.js');
  return prepareImage(await readFile(path), ext, name);
}
