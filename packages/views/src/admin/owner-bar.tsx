import type { Note, NoteState } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Form } from './controls.js';

const STATES: Partial<Record<NoteState, string>> = {
  draft: 'A draft: only you can see it.',
  scheduled: 'Scheduled: only you can see it until its time.',
};
const VISIBILITIES = {
  public: 'Public.',
  unlisted: 'Unlisted: anyone with the link can see it.',
  private: 'Private: only you can see it.',
};

/** What the owner sees above a note. */
export function OwnerBar({ note, state }: { note: Note; state: NoteState }): VNode {
  const { urls, assets } = useSite();
  return (
    <aside class="owner-bar" aria-label="Owner">
      <span>{STATES[state] ?? VISIBILITIES[note.visibility]}</span>
      {state === 'draft' && (
        <Form action={`/admin/publish/${note.id}`}>
          <button type="submit" class="primary">
            Publish
          </button>
        </Form>
      )}
      <a href={urls.to(`/admin/edit/${note.id}`)}>Edit</a>
      <a href={urls.to('/admin')}>All notes</a>
      <script type="module" src={assets.href('saved.js')} />
    </aside>
  );
}
