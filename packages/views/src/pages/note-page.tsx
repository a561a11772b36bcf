import { attachmentOf, attachmentsOf, headlineOf, leadOf, type Note, type NoteState } from '#core/notes';
import { valuesOf } from '#core/properties';
import { excerpt } from '#core/rendering';
import type { ReceivedResponse } from '#core/responses';
import type { VNode } from 'preact';
import { OwnerBar } from '../admin/owner-bar.js';
import { Conversation } from '../entry/conversation.js';
import { Entry, shownTitleOf, summaryOf } from '../entry/entry.js';
import { RespondForm } from '../entry/respond-form.js';
import { Layout } from '../parts/layout.js';
import { PageHead } from '../parts/page-head.js';
import { renderingFor, useSite, type SiteInfo } from '../site-context.js';

interface NotePageProps {
  note: Note;
  responses: ReceivedResponse[];
  older?: Note;
  newer?: Note;
  /** Given for the owner only. */
  state?: NoteState;
}

export function NotePage({ note, responses, older, newer, state }: NotePageProps): VNode {
  const site = useSite();
  const { urls, strings } = site;
  const headline = headlineOf(note, 70, strings.postTypes);
  const isHidden = note.visibility === 'private' || (state !== undefined && state !== 'published');
  const takesResponses = !isHidden && !note.page;
  const head = (
    <PageHead
      url={urls.note(note)}
      title={headline}
      description={excerpt(summaryOf(note) ?? leadOf(note), 200)}
      image={pictureOf(site, note)}
      published={note.page ? undefined : note.published}
      unlisted={note.visibility !== 'public'}
    />
  );
  const neighbour = (label: string, rel: string, other?: Note): VNode | undefined =>
    other && (
      <a rel={rel} href={urls.note(other)}>
        <small>{label}</small> <span dir="auto">{headlineOf(other, 50, strings.postTypes)}</span>
      </a>
    );
  return (
    <Layout title={headline} head={head} kind="permalink">
      {state && <OwnerBar note={note} state={state} />}
      {!shownTitleOf(note) && <h1 class="visually-hidden">{headline}</h1>}
      <Entry note={note} alone>
        <Conversation responses={responses} />
      </Entry>
      {takesResponses && <RespondForm target={urls.note(note)} />}
      {(older ?? newer) && (
        <nav class="pager" aria-label={strings.lists.morePosts}>
          {neighbour(strings.lists.newer, 'prev', newer)}
          {neighbour(strings.lists.older, 'next', older)}
        </nav>
      )}
    </Layout>
  );
}

/** For link previews: the featured image, else the first photo, else the first image in the text. */
function pictureOf(site: SiteInfo, note: Note): { url: string; alt: string } | undefined {
  const base = site.urls.note(note);
  return (
    attachmentOf('photo', valuesOf(note.properties, 'featured')[0], base) ??
    attachmentsOf(note, base).find(({ kind }) => kind === 'photo') ??
    renderingFor(site, note).images[0]
  );
}
