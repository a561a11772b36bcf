import { hidesSomething, showsMore, type Note } from '#core/notes';

/**
 * How often a note has been made less visible. Its front matter carries the count, which is how a file from before
 * the last time is told from one in which the owner asks for the note to be shown.
 */
export function timesHiddenOf(note: Note): number {
  // Without a count, a hidden note may well have been public once, unless it is a draft that never changed.
  const mayHaveBeenShown =
    note.updated !== undefined || (note.file !== undefined && note.status === 'published');
  return note.file?.timesHidden ?? Number(mayHaveBeenShown && hidesSomething(note, Date.now()));
}

/** The count once a change is made. */
export function timesHiddenAfter(before: Note, after: Note): number {
  return timesHiddenOf(before) + Number(showsMore(before, after, Date.now()));
}
