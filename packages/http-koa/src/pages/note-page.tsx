import { titleOf, type Note } from '#core/notes/note';
import { excerpt, plainText } from '#core/rendering/plain-text';
import type { VNode } from 'preact';
import { Entry } from '../views/entry.js';
import { Layout } from '../views/layout.js';

export function NotePage({ note }: { note: Note }): VNode {
  return (
    <Layout title={titleOf(note) ?? excerpt(plainText(note), 50)}>
      <Entry note={note} alone />
    </Layout>
  );
}
