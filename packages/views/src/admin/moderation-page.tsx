import { headlineOf, type Note } from '#core/notes';
import type { Mention } from '#webmention';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Action, AdminLayout, Instant, Rows } from './controls.js';

interface ModerationProps {
  rows: { mention: Mention; note?: Note }[];
  next?: number;
  blocked: string[];
}

export function ModerationPage({ rows, next, blocked }: ModerationProps): VNode {
  const { urls } = useSite();
  return (
    <AdminLayout title="Mentions">
      <h1>Mentions</h1>
      <Rows empty="Replies, likes and mentions from other sites will show here.">
        {rows.map(({ mention: { id, host, source, post, status, receivedAt }, note }) => (
          <li>
            <div>
              <bdi>{post.author.name}</bdi> <span class="badge">{post.type}</span>
              {status === 'waiting' && <span class="badge">waiting for you</span>}
              <p dir="auto">{[post.title, post.text].filter(Boolean).join(': ')}</p>
              <p class="hint">
                <Instant at={receivedAt} /> · from{' '}
                <a href={source} rel="nofollow noreferrer">
                  {source}
                </a>
                {note && (
                  <>
                    {' '}
                    · on <a href={urls.note(note)}>{headlineOf(note, 40)}</a>
                  </>
                )}
              </p>
              <div class="actions">
                {status === 'waiting' && (
                  <Action action="/admin/mentions/approve" id={id}>
                    Approve
                  </Action>
                )}
                <Action action="/admin/mentions/delete" id={id}>
                  Delete
                </Action>
                <Action action="/admin/mentions/block" id={host}>{`Block ${host}`}</Action>
              </div>
            </div>
          </li>
        ))}
      </Rows>
      {next && (
        <a rel="next" href={urls.to('/admin/mentions', { from: String(next) })}>
          Older
        </a>
      )}
      <h2>Blocked hosts</h2>
      <Rows empty="None. Blocking a host also removes all that it has sent.">
        {blocked.map((host) => (
          <li>
            <div>{host}</div>
            <Action action="/admin/mentions/unblock" id={host}>
              Unblock
            </Action>
          </li>
        ))}
      </Rows>
    </AdminLayout>
  );
}
