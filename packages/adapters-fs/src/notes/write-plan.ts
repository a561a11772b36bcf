import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { sha256 } from '#core/crypto';
import type { Note, NoteFile } from '#core/notes';
import { temporaryName } from '../disk/durable.js';
import { placeOf, type Move, type NoteFiles, type Place } from './note-files.js';
import { timesHiddenAfter, timesHiddenOf } from './times-hidden.js';

/** What saving a note takes. */
export interface WritePlan {
  /** The note to store, with the file that it will then have. */
  note: Note;
  move: Move;
  /** The bytes for `move.to`, if there is one. */
  text: string;
}

/** Decides whether a write needs a new file, and where. */
export function planWrite(files: NoteFiles, wanted: Note, before?: Note): WritePlan {
  // A file that the store does not know yet is one that the caller has read the note from.
  const readFrom = isDeepStrictEqual(wanted.file, before?.file) ? undefined : wanted.file;
  const file = readFrom ?? before?.file;
  const timesHidden =
    readFrom?.timesHidden ?? (before ? timesHiddenAfter(before, wanted) : timesHiddenOf(wanted));
  const text = files.textOf({ ...wanted, file: { path: '', hash: '', timesHidden } });
  const move = { id: wanted.id, version: wanted.version, staged: temporaryName() };

  const from = file && currentPlace(file, wanted, before);
  if (file && from) {
    const kept = { ...wanted, file: { ...file, timesHidden } };
    const isInPlace = files.pathOf(from) === files.pathOf(placeOf(kept) ?? from);
    // Whoever wrote the file that was read may still be at it, so it stays as they left it.
    const isUpToDate = readFrom
      ? readFrom.edited || isTidy(files, kept)
      : before !== undefined && isFileUpToDate(files, before, wanted, text);
    if (isInPlace && isUpToDate) return { note: kept, move, text };
  }

  const path = files.pathFor(wanted, file && { ...(before ?? wanted), file });
  const newFile: NoteFile = { path, hash: sha256(text), timesHidden };
  if (files.hasFrontMatter) newFile.frontMatter = 'own';
  const note = { ...wanted, file: newFile };
  return { note, move: { ...move, from, to: placeOf(note) }, text };
}

/** Whether a note's file is in the format that the folder is set to, and says all that it should. */
export function isTidy(files: NoteFiles, { file }: Note): boolean {
  return file?.frontMatter === (files.hasFrontMatter ? 'own' : undefined) && !file?.outdated;
}

function currentPlace(file: NoteFile, wanted: Note, before?: Note): Place | undefined {
  if (before) return placeOf({ ...before, file });
  return { folder: wanted.deleted ? 'trash' : 'notes', path: file.path, hash: file.hash };
}

/** Whether the file of `before` already is what `wanted` needs. */
function isFileUpToDate(files: NoteFiles, before: Note, wanted: Note, text: string): boolean {
  const place = placeOf(before);
  const isThere = place !== undefined && existsSync(files.pathOf(place));
  return isThere && before.slug === wanted.slug && isTidy(files, before) && files.textOf(before) === text;
}
