import { setTimeout as sleep } from 'node:timers/promises';
import type { CrosspostPhoto } from '#core/publishing';
import { TryAgain } from '#core/queue';
import type { JsonApi } from '../json-api.js';
import type { MediaLimits } from './entities.js';

/** Mastodon has a limit of its own for GIFs, which its API does not report. */
const MAX_GIF_PIXELS = 1280 * 720;

/** Resolves with the id of the upload, or with nothing if no version of the photo is within the limits. */
export async function uploadPhoto(
  api: JsonApi,
  photo: CrosspostPhoto,
  { image_size_limit = 8e6, image_matrix_limit = 4096 * 4096, description_limit = 1500 }: MediaLimits = {},
): Promise<string | undefined> {
  const maxPixels =
    photo.type === 'image/gif' ? Math.min(MAX_GIF_PIXELS, image_matrix_limit) : image_matrix_limit;
  const image = await photo.load(image_size_limit, maxPixels);
  if (!image) return undefined;
  const form = new FormData();
  form.set('file', new Blob([Buffer.from(image.bytes)], { type: image.type }), image.type.replace('/', '.'));
  form.set('description', [...photo.alt].slice(0, description_limit).join(''));
  const encoded = new Response(form);
  const call = {
    headers: Object.fromEntries(encoded.headers),
    body: new Uint8Array(await encoded.arrayBuffer()),
  };

  let media = await api.call<{ id: string; url: string | null }>('/api/v2/media', call);
  // It has no URL while the server works on it, and cannot be attached until then.
  for (let wait = 250; !media.url; wait *= 2) {
    if (wait > 8000) throw new TryAgain('Mastodon is still processing a photo.');
    await sleep(wait);
    media = await api.call(`/api/v1/media/${media.id}`);
  }
  return media.id;
}
