import { invalid, quote } from '#core/errors';
import { positionOf } from './note-index.js';
import type { Position } from './note-store.js';
import type { Note } from './note.js';

/** A note's position as text for a URL. It stays good when the note changes or goes. */
export function cursorOf(note: Note): string {
  const { time, id } = positionOf(note);
  return `${time}_${id}`;
}

export function parseCursor(cursor: string | undefined): Position | undefined {
  if (!cursor) return undefined;
  const match = /^(-?\d{1,15})_(\d{1,15})$/.exec(cursor);
  if (!match) throw invalid(`${quote(cursor)} is not a paging cursor of this site.`);
  return { time: Number(match[1]), id: Number(match[2]) };
}

/** The position after every note published by this instant, and before all later ones. */
export function positionAt(time: number): Position {
  return { time, id: Number.MAX_SAFE_INTEGER };
}
