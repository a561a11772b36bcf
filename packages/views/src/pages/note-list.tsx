import type { Note, Page } from '#core/notes';
import type { VNode } from 'preact';
import { Entry } from '../entry/entry.js';
import { Pager } from '../parts/pager.js';

interface NoteListProps {
  page: Page;
  path: string;
  name: string;
  /** They come before the others. */
  pinned?: Note[];
}

/** One page of a list whose first page is at `path`. */
export function NoteList({ page, path, name, pinned = [] }: NoteListProps): VNode {
  return (
    <>
      <div class="h-feed">
        <data class="p-name" value={name} />
        {pinned.map((note) => (
          <Entry note={note} isPinned />
        ))}
        {page.notes.map((note) => (
          <Entry note={note} />
        ))}
      </div>
      <Pager page={page} path={path} />
    </>
  );
}
