import type { Clock } from '#core/clock';
import { everyNote, MemoryNoteStore, type Note, type NoteStore } from '#core/notes';
import { standingOf } from '#core/publishing';
import type { Entry } from './ledger.js';

/** The notes and the time that a copy is made from. */
export interface PublicView {
  notes: NoteStore;
  clock: Clock;
}

/**
 * The site's own notes and time, unless the clock is behind the date of a post that is in the copy. That post must
 * stay, so the copy is then made as of its date, and without the posts that are really scheduled.
 */
export async function publicViewOf(
  { notes, clock }: PublicView,
  known: Map<string, Entry>,
  updatedAt: number,
): Promise<PublicView> {
  const now = clock();
  // Data format 2 recorded no dates, but no post in its copy is later than the last update.
  const dateOf = (entry: Entry): number => entry.publicAt ?? updatedAt;
  const latest = [...known.values()].reduce((time, entry) => Math.max(time, dateOf(entry)), now);
  if (latest === now) return { notes, clock };

  function belongs(note: Note): boolean {
    const pageAt = (slug: string): Entry | undefined =>
      known.get(`${note.page ? '' : 'note/'}${slug}/index.html`);
    // Under a former slug there is a redirect, or the page from before it was renamed.
    const page = pageAt(note.slug) ?? note.formerSlugs.map(pageAt).find((entry) => entry?.publicAt);
    return standingOf(note, page && { isOut: true, publicAt: dateOf(page) }, now) !== 'hidden';
  }
  const shown = new MemoryNoteStore();
  for await (const note of everyNote(notes)) if (belongs(note)) await shown.save({ ...note, version: 1 });
  return { notes: shown, clock: () => latest };
}
