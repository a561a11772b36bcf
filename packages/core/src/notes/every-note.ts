import { positionOf } from './note-index.js';
import type { NoteStore, Position } from './note-store.js';
import type { Note } from './note.js';

/** All that a store holds, hidden and deleted too, newest first and a page at a time. */
export async function* everyNote(store: NoteStore): AsyncGenerator<Note> {
  const limit = 200;
  let olderThan: Position | undefined;
  for (;;) {
    const page = await store.list(olderThan ? { limit, olderThan } : { limit });
    const last = page.at(-1);
    if (!last) return;
    yield* page;
    olderThan = positionOf(last);
  }
}
