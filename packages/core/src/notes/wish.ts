import { randomUUID } from 'node:crypto';
import { isSameNote } from './note-history.js';
import type { Note, Wish } from './note.js';
import { isListed } from './visibility.js';

/** Says which channels should hear of a write. A note service without one sends nothing. */
export type WishMaker = (change: { before?: Note; after: Note }) => Promise<Omit<Wish, 'id'>>;

/** The note as it is to be saved: with a new wish if the write is news, and with none if it hides the note. */
export async function withWish(before: Note | undefined, after: Note, makeWish?: WishMaker): Promise<Note> {
  const { wish, ...plain } = after;
  if (!isListed({ ...after, deleted: undefined })) return plain;
  // The channels stay, since a note that returns from the trash goes where it was meant to.
  if (after.deleted) return wish ? { ...plain, wish: { channels: wish.channels } } : plain;
  if (!makeWish || (before && isSameNote(before, after))) return after;

  const wanted = await makeWish({ before, after });
  const channels = [...new Set([...(wish?.channels ?? []), ...wanted.channels])];
  // An edit is news also to a channel that is switched off just now, if that has sent the note.
  if (!before && channels.length === 0) return plain;
  const restore = before && isListed(before) ? wish?.restore : wanted.restore;
  return { ...plain, wish: { id: randomUUID(), channels, ...(restore && { restore }) } };
}
