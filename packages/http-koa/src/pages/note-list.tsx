import type { Page } from '#core/notes/note-reader';
import type { VNode } from 'preact';
import { Entry } from '../views/entry/entry.js';
import { Pager } from '../views/pager.js';

/** One page of a list whose first page is at `path`. */
export function NoteList({ page, path, name }: { page: Page; path: string; name: string }): VNode {
  return (
    <>
      <div class="h-feed">
        <data class="p-name" value={name} />
        {page.notes.map((note) => (
          <Entry note={note} />
        ))}
      </div>
      <Pager page={page} path={path} />
    </>
  );
}
