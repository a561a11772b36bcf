import { allows, requireScope, type Grant } from '#core/access';
import type { NoteInput } from './note-input.js';
import type { NoteService } from './note-service.js';
import type { Note } from './note.js';

/** Creates a note for an app. A token that only has the `draft` scope makes drafts, whatever it asks for. */
export function createAs(grant: Grant, notes: NoteService, input: NoteInput): Promise<Note> {
  requireScope(grant, 'create', 'draft');
  const status = allows(grant, 'create') ? input.status : 'draft';
  return notes.create({ ...input, status }, { clientId: grant.clientId });
}

/** Updates a note for an app. The `draft` scope lets an app go on working on its drafts, but not publish them. */
export function updateAs(
  grant: Grant,
  notes: NoteService,
  id: number,
  edit: (note: Note) => NoteInput,
  options?: { ifVersion?: number },
): Promise<Note> {
  const checkedEdit = (note: Note): NoteInput => {
    const input = edit(note);
    const staysDraft = note.status === 'draft' && input.status !== 'published';
    if (!staysDraft || !grant.scopes.includes('draft')) requireScope(grant, 'update');
    return input;
  };
  return notes.update(id, checkedEdit, options);
}
