import type { BackupStatus } from '#backup';
import { headlineOf, searchableText, stateOf, type Note, type NoteState, type Page } from '#core/notes';
import type { FolderProblem } from '#core/storage';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';
import { Marked } from '../parts/marked.js';
import { Pager } from '../parts/pager.js';
import { SearchForm } from '../parts/search-form.js';
import { renderingFor, useSite } from '../site-context.js';
import { Action, AdminLayout, Dialog, Form, Rows } from './controls.js';
import { BackupNotice } from './dashboard-backup.js';

export type DashboardFilter = NoteState | 'pinned' | 'pages';

interface DashboardProps {
  page: Page;
  filter?: DashboardFilter;
  /** The query string of this list, for coming back to it. */
  search: string;
  q?: string;
  now: number;
  problems: FolderProblem[];
  /** The site's former address, while its outgoing work is held. */
  heldFrom?: string;
  /** How many mentions need approval. */
  waiting: number;
  /** Absent if there are no daily backups. */
  backup?: BackupStatus;
}

const MAX_PROBLEMS = 10;

const FILTERS: [label: string, filter?: DashboardFilter][] = [
  ['All'],
  ['Published', 'published'],
  ['Drafts', 'draft'],
  ['Scheduled', 'scheduled'],
  ['Pinned', 'pinned'],
  ['Pages', 'pages'],
  ['Deleted', 'deleted'],
];

export function DashboardPage(props: DashboardProps): VNode {
  const { page, filter, search, q, now, problems, heldFrom, waiting, backup } = props;
  const { urls } = useSite();
  return (
    <AdminLayout title="Posts">
      <div class="heading">
        <h1>Posts</h1>
        <div class="actions">
          <a class="button" href={urls.to('/admin/new', { page: 'true' })}>
            New page
          </a>
          <a class="button primary" href={urls.to('/admin/new')}>
            New post
          </a>
        </div>
      </div>
      {heldFrom && <HoldNotice formerHome={heldFrom} />}
      {problems.length > 0 && <Problems problems={problems} />}
      {backup && <BackupNotice status={backup} now={now} />}
      {waiting > 0 && (
        <p class="notice">
          <a href={urls.to('/admin/mentions')}>Responses waiting for you: {waiting}</a>
        </p>
      )}
      <SearchForm path="/admin" query={q} show={filter} />
      <nav class="filters" aria-label="Filters">
        {FILTERS.map(([label, show]) => (
          <a href={urls.to('/admin', { show, q })} aria-current={show === filter ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <Rows empty={emptyText(filter, q)}>
        {page.notes.map((note) => (
          <NoteRow note={note} state={stateOf(note, now)} q={q} search={search} />
        ))}
      </Rows>
      <Pager page={page} path="/admin" query={{ show: filter, q }} />
    </AdminLayout>
  );
}

function emptyText(filter?: DashboardFilter, q?: string): string {
  if (filter === 'pages' && !q) {
    return 'No pages yet. A page, such as About or Now, has no date and is in no feed.';
  }
  return filter || q ? 'Nothing here.' : 'No posts yet. Write your first one.';
}

function HoldNotice({ formerHome }: { formerHome: string }): VNode {
  return (
    <section class="notice error" aria-label="Nothing is being sent">
      <p>
        <strong>Nothing is being sent.</strong> This site was last served at <code>{formerHome}</code>. In
        case this is a trial on a copy, your followers, cross-posts, Webmentions, static copy and daily
        backups are left alone.
      </p>
      <Action action="/admin/resume">Resume sending from this address</Action>
    </section>
  );
}

function Problems({ problems }: { problems: FolderProblem[] }): VNode {
  return (
    <section class="notice error" aria-label="Files that need you">
      <Rows empty="">
        {problems.slice(0, MAX_PROBLEMS).map(({ file, reason, vanished, notice }) => (
          <li>
            <div>
              <code>{file}</code>
              <p class="hint">{reason}</p>
            </div>
            {vanished && <Action action={`/admin/restore-file/${vanished.id}`}>Restore the file</Action>}
            {notice && (
              <Action action="/admin/dismiss" id={notice}>
                Dismiss
              </Action>
            )}
          </li>
        ))}
      </Rows>
      {problems.length > MAX_PROBLEMS && (
        <p>
          There are {problems.length - MAX_PROBLEMS} more. <code>starpunk check</code> lists every file that
          differs from its post.
        </p>
      )}
    </section>
  );
}

interface NoteRowProps extends Pick<DashboardProps, 'q' | 'search'> {
  note: Note;
  state: NoteState;
}

function NoteRow({ note, state, q, search }: NoteRowProps): VNode {
  const { urls } = useSite();
  const headline = headlineOf(note, 100);
  const badges = [note.page && 'page', note.pinned && 'pinned', state, note.visibility].filter(
    (word) => word && word !== 'published' && word !== 'public',
  );
  return (
    <li class="post-row">
      <div>
        {note.deleted ? (
          <span dir="auto">{headline}</span>
        ) : (
          <a class="subject" href={urls.note(note)} dir="auto">
            {headline}
          </a>
        )}
        {q && (
          <p dir="auto">
            <Marked text={searchableText(note, renderingFor(useSite(), note).text)} query={q} />
          </p>
        )}
        <p class="hint">
          {(!note.page || state === 'scheduled') && <LocalTime time={note.published} />}{' '}
          {badges.map((word) => (
            <span class="badge">{word}</span>
          ))}
        </p>
      </div>
      {note.deleted ? (
        <>
          <Action action={`/admin/restore/${note.id}`}>Restore</Action>
          <a href={urls.to(`/admin/purge/${note.id}`)}>Delete for good…</a>
        </>
      ) : (
        <>
          {!note.page && (
            <Action action={`/admin/${note.pinned ? 'unpin' : 'pin'}/${note.id}${search}`}>
              {note.pinned ? 'Unpin' : 'Pin'}
            </Action>
          )}
          <a href={urls.to(`/admin/edit/${note.id}`)}>Edit</a>
          <a href={urls.to(`/admin/delete/${note.id}`)}>Delete…</a>
        </>
      )}
    </li>
  );
}

export function ConfirmPage({ verb, note }: { verb: 'delete' | 'purge'; note: Note }): VNode {
  const { urls } = useSite();
  const label = verb === 'delete' ? 'Delete' : 'Delete for good';
  const subject = note.page ? 'this page' : 'this post';
  return (
    <Dialog title={verb === 'delete' ? `Delete ${subject}?` : `Delete ${subject} for good?`}>
      <blockquote dir="auto">{headlineOf(note, 200)}</blockquote>
      <p>
        {verb === 'delete'
          ? 'It leaves the site, and you can restore it later.'
          : 'Its history goes with it. This cannot be undone.'}
      </p>
      <Form action={`/admin/${verb}/${note.id}`} class="actions">
        <button type="submit" class="primary">
          {label}
        </button>
        <a href={urls.to('/admin')}>Cancel</a>
      </Form>
    </Dialog>
  );
}
