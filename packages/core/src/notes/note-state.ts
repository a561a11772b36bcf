import type { Selection } from './note-reader.js';
import { publishedAt, type Note } from './note.js';

export type NoteState = 'published' | 'draft' | 'scheduled' | 'deleted';

export const SELECTIONS: Record<NoteState, Selection> = {
  published: { status: 'published', future: false },
  draft: { status: 'draft' },
  scheduled: { status: 'published', future: true },
  deleted: { deleted: true },
};

export function stateOf(note: Note, now: number): NoteState {
  if (note.deleted) return 'deleted';
  return note.status === 'published' && publishedAt(note) > now ? 'scheduled' : note.status;
}
