import type { Page } from '#core/notes';
import type { VNode } from 'preact';
import { Entry } from '../entry/entry.js';
import { Pager } from '../parts/pager.js';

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
