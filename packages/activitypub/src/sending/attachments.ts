import { MiB } from '#core/limits';
import { kindOf, mediaIdsIn, type Media } from '#core/media';
import type { Attachment } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { lookup } from 'mime-types';
import type { Json } from '../vocabulary.js';

const TYPES = { photo: 'Image', video: 'Video', audio: 'Audio' };
const MAX_ATTACHMENTS = 20;
/** Servers refuse a picture that is larger than their limits, of which these are the lowest in common use. */
const MAX_PICTURE_BYTES = 8 * MiB;
const MAX_PIXELS = 4096 * 4096;

/** Lists files as attachments, each once. `media` are the site's own among them. */
export function attachmentsFor(files: Attachment[], media: Map<string, Media>, urls: SiteUrls): Json[] {
  const byUrl = new Map<string, Json>();
  for (const { kind, url, alt } of files) {
    const own = media.get(mediaIdsIn(url)[0] ?? '');
    const file = own ? fileFor(own, urls) : { url, mediaType: lookup(new URL(url).pathname) || undefined };
    // No timeline shows SVG.
    if (byUrl.has(file.url) || file.mediaType === 'image/svg+xml') continue;
    byUrl.set(file.url, {
      type: TYPES[kindOf({ type: file.mediaType ?? '' }) ?? kind],
      ...file,
      name: alt || undefined,
    });
  }
  return [...byUrl.values()].slice(0, MAX_ATTACHMENTS);
}

function fileFor(
  media: Media,
  urls: SiteUrls,
): { url: string; mediaType: string; width?: number; height?: number } {
  const { type, size, width, height } = media;
  const copy = media.copies.at(-1);
  if (copy && width && height && (size > MAX_PICTURE_BYTES || width * height > MAX_PIXELS)) {
    return {
      url: urls.media(copy),
      mediaType: 'image/webp',
      width: copy.width,
      height: Math.round((height * copy.width) / width),
    };
  }
  return { url: urls.media(media), mediaType: type, width, height };
}
