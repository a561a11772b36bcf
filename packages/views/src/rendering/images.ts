import type { Media } from '#core/media';
import type { SiteUrls } from '#core/site-urls';

/** How wide a picture in the text is shown. */
const FULL_WIDTH = '(min-width: 42rem) 40rem, 100vw';

/** What an `img` of a page gets besides `src` and `alt`. `file` is known for the site's own pictures. */
export function imageAttributesOf(file: Media | undefined, urls: SiteUrls): Record<string, string> {
  const { width, height, copies = [] } = file ?? {};
  const srcset = copies.map((copy) => `${urls.media(copy)} ${copy.width}w`).join(', ');
  return {
    loading: 'lazy',
    ...(width && { width: String(width), height: String(height) }),
    ...(srcset && { srcset, sizes: FULL_WIDTH }),
  };
}
