import { headingOf, headlineOf, type Note } from '#core/notes';
import type { VNode } from 'preact';
import { Entry } from '../entry/entry.js';
import { Layout } from '../parts/layout.js';

/** What a secret link shows. */
export function SharedDraftPage({ note }: { note: Note }): VNode {
  const headline = headlineOf(note);
  return (
    <Layout title={headline} head={<meta name="robots" content="noindex, nofollow" />} kind="permalink">
      <p class="notice" lang="en">
        This is not published yet. Please keep the link to yourself.
      </p>
      {!headingOf(note) && <h1 class="visually-hidden">{headline}</h1>}
      <Entry note={note} alone />
    </Layout>
  );
}
