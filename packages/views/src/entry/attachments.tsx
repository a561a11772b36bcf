import { mediaIdsIn, type Media } from '#core/media';
import { attachmentsOf, type Attachment, type Note } from '#core/notes';
import type { VNode } from 'preact';
import { imageAttributesOf } from '../rendering/images.js';
import { useSite, type SiteInfo } from '../site-context.js';

export function mediaAt({ media }: SiteInfo, url: string): Media | undefined {
  return media?.get(mediaIdsIn(url)[0] ?? '');
}

function imageAttributes(site: SiteInfo, url: string): Record<string, string> {
  return imageAttributesOf(mediaAt(site, url), site.urls);
}

/** The address of a picture's smallest copy, for avatars and thumbnails. */
export function smallCopyOf(site: SiteInfo, url: string): string {
  const file = mediaAt(site, url);
  return file ? site.urls.media(file.copies[0] ?? file) : url;
}

export function Attachments({ note }: { note: Note }): VNode | null {
  const attachments = attachmentsOf(note, useSite().urls.home);
  if (attachments.length === 0) return null;
  return (
    <div class="attachments">
      {attachments.map((attachment) =>
        attachment.kind === 'photo' ? <Photo {...attachment} /> : <Player {...attachment} />,
      )}
    </div>
  );
}

/** It opens at full size. */
export function Photo({ url, alt, property = 'photo' }: Attachment & { property?: string }): VNode {
  const site = useSite();
  return (
    <a class="full-size" href={url} aria-label={alt ? undefined : site.strings.content.openPicture}>
      <img class={`u-${property}`} src={url} alt={alt} {...imageAttributes(site, url)} />
    </a>
  );
}

function Player({ kind, url, alt, poster }: Attachment): VNode {
  const { downloadVideo, downloadAudio } = useSite().strings.post;
  const Tag = kind === 'video' ? 'video' : 'audio';
  return (
    <Tag
      class={`u-${kind}`}
      src={url}
      {...(kind === 'video' && { poster })}
      controls
      preload="metadata"
      aria-label={alt || undefined}
    >
      <a href={url}>{alt || (kind === 'video' ? downloadVideo : downloadAudio)}</a>
    </Tag>
  );
}
