import { headlineOf, type Note } from '#core/notes';
import type { VNode } from 'preact';
import { Entry, shownTitleOf } from '../entry/entry.js';
import { Layout } from '../parts/layout.js';
import { useSite } from '../site-context.js';

/** What a secret link shows. */
export function SharedDraftPage({ note }: { note: Note }): VNode {
  const { strings } = useSite();
  const headline = headlineOf(note, 70, strings.postTypes);
  return (
    <Layout title={headline} head={<meta name="robots" content="noindex, nofollow" />} kind="permalink">
      <p class="notice">{strings.post.notPublished}</p>
      {!shownTitleOf(note) && <h1 class="visually-hidden">{headline}</h1>}
      <Entry note={note} alone />
    </Layout>
  );
}
