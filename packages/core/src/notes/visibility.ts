import { allows, type Grant } from '#core/access';
import { cleanInlinePictures } from '#core/pictures';
import type { Properties } from '#core/properties';
import type { NoteFilter } from './note-store.js';
import { publishedAt, type Note } from './note.js';
import { withoutHiddenPlace } from './places.js';

/** Who is asking. An app asks with the grant of its token. */
export type Viewer = 'owner' | 'visitor' | Grant;

/** Whether a note appears in public lists once its time has come. */
export function isListed(note: Pick<Note, 'status' | 'visibility' | 'deleted'>): boolean {
  return note.status === 'published' && note.visibility === 'public' && !note.deleted;
}

/** Whether a note is in public lists now. */
export function isPublic(note: Note, now: number): boolean {
  return isListed(note) && publishedAt(note) <= now;
}

/** Whether anyone who has the URL can read the note. */
export function isOpen(note: Note, now: number): boolean {
  return !note.deleted && wasOpenAt(note, now);
}

/** Whether the viewer may know of the note. For a deleted one that means learning that it is gone. */
export function maySee(viewer: Viewer, note: Note, now: number): boolean {
  if (seesAllOf(viewer, note)) return true;
  return wasOpenAt(note, note.deleted ? Date.parse(note.deleted) : now);
}

/** Whether a deleted note is handed to the viewer, who may see it. Anyone else only learns that it is gone. */
export function seesDeleted(viewer: Viewer, note: Note): boolean {
  return seesAllOf(viewer, note) || (typeof viewer === 'object' && allows(viewer, 'undelete'));
}

/** As much of a note as the viewer may have, given that they may see it. */
export function asSeenBy(viewer: Viewer, note: Note): Note {
  return seesAllOf(viewer, note) ? note : withCleanPictures(withoutHiddenPlace(note));
}

/** `maySee` for lists, which leave out unlisted notes as well. */
export function listFilter(viewer: Viewer, now: number): NoteFilter {
  return seesHidden(viewer) ? {} : { listed: { at: now, orCreatedBy: appOf(viewer) } };
}

/** Whether the viewer sees drafts and private notes: the owner does, and so does an app that may update. */
export function seesHidden(viewer: Viewer): boolean {
  return viewer === 'owner' || (viewer !== 'visitor' && allows(viewer, 'update'));
}

/** A picture that is written into the text or a property has been through no upload, and may say where it was taken. */
function withCleanPictures(note: Note): Note {
  const sent = JSON.stringify(note.properties);
  const cleaned = cleanInlinePictures(sent);
  const properties = cleaned === sent ? note.properties : (JSON.parse(cleaned) as Properties);
  return { ...note, content: cleanInlinePictures(note.content), properties };
}

function seesAllOf(viewer: Viewer, note: Note): boolean {
  return seesHidden(viewer) || (note.clientId !== undefined && note.clientId === appOf(viewer));
}

function wasOpenAt(note: Note, time: number): boolean {
  return note.status === 'published' && note.visibility !== 'private' && publishedAt(note) <= time;
}

function appOf(viewer: Viewer): string | undefined {
  return typeof viewer === 'object' ? viewer.clientId : undefined;
}
