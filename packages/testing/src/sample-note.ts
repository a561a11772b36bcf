import { sha256 } from '#core/crypto';
import type { Note } from '#core/notes';

/** A public note, published on day `id` of January 2024. */
export function sampleNote(id: number, changes: Partial<Note> = {}): Note {
  const content = changes.content ?? `Note ${id}`;
  return {
    id,
    version: 1,
    slug: `note-${id}`,
    formerSlugs: [],
    type: 'h-entry',
    content,
    format: 'markdown',
    contentHash: sha256(content),
    status: 'published',
    visibility: 'public',
    published: new Date(Date.UTC(2024, 0, id)).toISOString().replace('.000', ''),
    properties: {},
    ...changes,
  };
}
