import { publishedAt, type Note, type NoteState } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Form } from './controls.js';
import { publishLabelOf, readableTime } from './editor-words.js';

const VISIBILITIES = {
  public: 'Public.',
  unlisted: 'Unlisted: anyone with the link can see it.',
  private: 'Private: only you can see it.',
};

/** What the owner sees above a note. */
export function OwnerBar({ note, state }: { note: Note; state: NoteState }): VNode {
  const { urls, assets } = useSite();
  const scheduledFor = publishedAt(note) > Date.now() ? note.published : undefined;
  return (
    <aside class="owner-bar" aria-label="Owner" lang="en">
      <span>{describe(note, state)}</span>
      {state === 'draft' && (
        <Form action={`/admin/publish/${note.id}`}>
          <input type="hidden" name="version" value={note.version} />
          <button type="submit" class="primary">
            {publishLabelOf({ visibility: note.visibility, scheduledFor })}
          </button>
        </Form>
      )}
      <a href={urls.to(`/admin/edit/${note.id}`)}>Edit</a>
      <a href={urls.to('/admin')}>All posts</a>
      <script type="module" src={assets.href('saved.js')} />
    </aside>
  );
}

function describe(note: Note, state: NoteState): string {
  if (state === 'draft') return 'A draft: readers cannot see it.';
  const isWaiting = state === 'scheduled' && note.visibility !== 'private';
  return isWaiting
    ? `Readers will see it from ${readableTime(note.published)}.`
    : VISIBILITIES[note.visibility];
}
