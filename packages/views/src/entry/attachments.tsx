import { mediaIdsIn, type Media } from '#core/media';
import { attachmentsOf, type Attachment, type Note } from '#core/notes';
import type { VNode } from 'preact';
import { useSite, type SiteInfo } from '../site-context.js';

export function mediaAt({ media }: SiteInfo, url: string): Media | undefined {
  return media?.get(mediaIdsIn(url)[0] ?? '');
}

/** What an `img` of a page gets besides `src` and `alt`. */
export function imageAttributes(
  site: SiteInfo,
  url: string,
  sizes = '(min-width: 42rem) 40rem, 100vw',
): Record<string, string> {
  const { width, height, copies = [] } = mediaAt(site, url) ?? {};
  const srcset = copies.map((copy) => `${site.urls.media(copy)} ${copy.width}w`).join(', ');
  return {
    loading: 'lazy',
    ...(width && { width: String(width), height: String(height) }),
    ...(srcset && { srcset, sizes }),
  };
}

export function Attachments({ note }: { note: Note }): VNode | null {
  const attachments = attachmentsOf(note, useSite().urls.home);
  if (attachments.length === 0) return null;
  return (
    <div class="attachments">
      {attachments.map((attachment) => (
        <Player {...attachment} />
      ))}
    </div>
  );
}

function Player({ kind: Kind, url, alt, poster }: Attachment): VNode {
  const site = useSite();
  if (Kind === 'photo') return <img class="u-photo" src={url} alt={alt} {...imageAttributes(site, url)} />;
  return (
    <Kind
      class={`u-${Kind}`}
      src={url}
      {...(Kind === 'video' && { poster })}
      controls
      preload="metadata"
      aria-label={alt || undefined}
    >
      <a href={url}>{alt || `Download the ${Kind}`}</a>
    </Kind>
  );
}
