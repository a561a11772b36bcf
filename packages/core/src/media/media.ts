import type { Properties } from '#core/properties';
import type { Bytes } from './blob-store.js';

export const ATTACHMENT_KINDS = ['photo', 'video', 'audio'] as const;
export type AttachmentKind = (typeof ATTACHMENT_KINDS)[number];

/** An uploaded file, as it is served. */
export interface Media {
  /** The SHA-256 of its bytes. */
  id: string;
  /** Below `/media/`. */
  path: string;
  type: string;
  size: number;
  width?: number;
  height?: number;
  /** Smaller WebP copies of an image, narrowest first. */
  copies: { path: string; width: number }[];
  /** What the latest upload was called. */
  name?: string;
  uploadedAt: number;
  /** The apps that uploaded it. */
  clientIds: string[];
}

/** A file that has arrived, and waits on disk. */
export interface Upload {
  path: string;
  name?: string;
  /** What the sender says that it is. */
  kind?: AttachmentKind;
  /** A site has served it already. A video then keeps its bytes, and so its address. */
  isFromExport?: true;
}

export interface PreparedMedia extends Pick<Media, 'type' | 'width' | 'height'> {
  extension: string;
  bytes: Bytes;
  copies: { bytes: Uint8Array; width: number }[];
}

/** Makes an upload fit to be served. Rejects, with a `StarPunkError`, one that is broken or past a limit. */
export type PrepareMedia = (upload: Upload) => Promise<PreparedMedia>;

const MEDIA_PATH = /\/media\/([0-9a-f]{2})\/([0-9a-f]{2})\/([0-9a-f]{60})/g;

/**
 * The ids of the media files that a text links to. Any host counts, so that notes keep their media when the site
 * moves.
 */
export function mediaIdsIn(text: string): string[] {
  return [...new Set([...text.matchAll(MEDIA_PATH)].map((match) => match.slice(1).join('')))];
}

export function mediaIdsOf({ content, properties }: { content: string; properties: Properties }): string[] {
  return mediaIdsIn(`${content} ${JSON.stringify(properties)}`);
}

export function kindOf({ type }: Pick<Media, 'type'>): AttachmentKind | undefined {
  if (type.startsWith('image')) return 'photo';
  if (type.startsWith('video')) return 'video';
  return type.startsWith('audio') ? 'audio' : undefined;
}
