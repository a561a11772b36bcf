import { basename } from 'node:path';
import type { Note } from '#core/notes';
import { peekText } from '#core/text';
import { placeOf } from '../notes/note-files.js';
import { adoptFile } from './adopt-file.js';
import { applyEdit } from './apply-edit.js';
import type { ChangedFile, SyncContext } from './changed-file.js';
import { isConflictCopy } from './copies.js';
import { ownIdOf } from './own-header.js';

/** Takes a changed or new file into its note. `vanished` are notes whose file this may be, under a new name. */
export function syncFileToNote(context: SyncContext, changed: ChangedFile, vanished: Note[]): Promise<Note> {
  const note = changed.note ?? vanished.find((candidate) => isRenamedFileOf(candidate, changed));
  return note?.file ? applyEdit(context, note, note.file, changed) : adoptFile(context, changed);
}

function isRenamedFileOf(note: Note, { folder, path, bytes, hash }: ChangedFile): boolean {
  const place = placeOf(note);
  // A sync tool moves one side of a conflict away, and then puts the other in its place.
  if (place?.folder !== folder || isConflictCopy(path)) return false;
  if (place.hash === hash || ownIdOf(bytes) === note.id) return true;
  // A name alone does not make a new file an old note: it has to begin as that did.
  const beginsAlike = note.content !== '' && peekText(bytes).startsWith(note.content.slice(0, 40));
  return basename(place.path) === basename(path) && beginsAlike;
}
