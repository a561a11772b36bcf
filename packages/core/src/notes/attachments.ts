import { ATTACHMENT_KINDS, type AttachmentKind } from '#core/media';
import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import type { Note } from './note.js';

export interface Attachment {
  kind: AttachmentKind;
  url: string;
  alt: string;
  poster?: string;
}

/** The photos, videos and sounds that have a usable URL. */
export function attachmentsOf(note: Pick<Note, 'properties'>, base: string): Attachment[] {
  return ATTACHMENT_KINDS.flatMap((kind) =>
    valuesOf(note.properties, kind).flatMap((value) => attachmentOf(kind, value, base) ?? []),
  );
}

export function attachmentOf(kind: AttachmentKind, value: unknown, base: string): Attachment | undefined {
  const url = httpUrl(textOf(value), base);
  const alt = isObject(value) ? textOf(value.alt) : undefined;
  const poster = isObject(value) ? httpUrl(textOf(value.poster), base) : undefined;
  return url ? { kind, url, alt: alt ?? '', ...(poster && { poster }) } : undefined;
}
