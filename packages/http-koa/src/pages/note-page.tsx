import type { Note } from '#core/notes/note';
import { headlineOf } from '#core/rendering/headline';
import type { VNode } from 'preact';
import type { NoteState } from '../admin/note-state.js';
import { OwnerBar } from '../admin/owner-bar.js';
import { Entry } from '../views/entry.js';
import { Layout } from '../views/layout.js';

/** `state` is given for the owner only. */
export function NotePage({ note, state }: { note: Note; state?: NoteState }): VNode {
  return (
    <Layout title={headlineOf(note)}>
      {state && <OwnerBar note={note} state={state} />}
      <Entry note={note} alone />
    </Layout>
  );
}
