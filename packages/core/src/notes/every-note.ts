import { positionOf } from './note-index.js';
import type { NoteStore } from './note-store.js';
import type { Note } from './note.js';

/** All that a store holds, hidden and deleted too, newest first and a page at a time. */
export async function* everyNote(store: NoteStore): AsyncGenerator<Note> {
  const limit = 200;
  for (let page = await store.list({ limit }); page.length > 0;) {
    yield* page;
    page = await store.list({ limit, olderThan: positionOf(page.at(-1)!) });
  }
}
