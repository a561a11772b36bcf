import { headlineOf, type Note } from '#core/notes';
import { hostOf, OWNER_ID, type ReceivedResponse, type Verdict } from '#core/responses';
import type { VNode } from 'preact';
import { shortUrl } from '../entry/reference.js';
import { ResponseText } from '../entry/response-text.js';
import { useSite } from '../site-context.js';
import { Action, AdminLayout, Instant, Rows } from './controls.js';

interface InboxRow {
  response: ReceivedResponse;
  note?: Note;
  isUnread: boolean;
}

const DID = {
  reply: 'replied to',
  like: 'liked',
  repost: 'reposted',
  bookmark: 'bookmarked',
  rsvp: 'answered',
  mention: 'mentioned',
};
const WITH_WORDS = ['reply', 'rsvp', 'mention'];

interface InboxProps {
  rows: InboxRow[];
  next?: number;
  /** How many likes and reposts wait, on all pages. */
  waitingReactions: number;
}

export function InboxPage({ rows, next, waitingReactions }: InboxProps): VNode {
  const { urls } = useSite();
  return (
    <AdminLayout title="Inbox">
      <h1>Inbox</h1>
      {waitingReactions > 1 && (
        <Action action="/admin/mentions/approve-reactions">{`Approve all ${waitingReactions} likes and reposts`}</Action>
      )}
      <Rows empty="Replies, likes and mentions from other sites will show here.">
        {rows.map((row) => (
          <Row {...row} />
        ))}
      </Rows>
      {next && (
        <a class="button" rel="next" href={urls.to('/admin/mentions', { from: String(next) })}>
          Older
        </a>
      )}
    </AdminLayout>
  );
}

function Row({ response, note, isUnread }: InboxRow): VNode {
  const { urls } = useSite();
  const { id, noteId, host, source, post, status, receivedAt } = response;
  const hasWords = WITH_WORDS.includes(post.type);
  // An account's source is an id for servers.
  const origin = response.account ? post.url : source;
  const isForOwner = noteId === OWNER_ID;
  return (
    <li>
      <div>
        <strong dir="auto">{post.author.name}</strong> {DID[post.type]} {isForOwner && 'you'}
        {note && <a href={urls.note(note)}>{headlineOf(note, 40)}</a>}{' '}
        {isUnread && <span class="badge">new</span>}
        {status === 'waiting' && <span class="badge">waiting for you</span>}
        {status === 'private' && <span class="badge">private</span>}
        {hasWords && post.title && <p dir="auto">{post.title}</p>}
        {hasWords && <ResponseText post={post} />}
        <p class="hint">
          <Instant at={receivedAt} /> · from{' '}
          <a href={origin} rel="nofollow noreferrer">
            {shortUrl(origin)}
          </a>
          {post.author.url &&
            hostOf(post.author.url) !== host &&
            ` · said to be by ${shortUrl(post.author.url)}`}
        </p>
        <div class="actions">
          {status === 'waiting' && (
            <Action action="/admin/mentions/approve" id={id}>
              {isForOwner ? 'Keep' : 'Approve'}
            </Action>
          )}
          {/* A reply is a public post. */}
          {hasWords && status !== 'private' && (
            <a class="button" href={urls.to('/admin/new', { 'in-reply-to': post.url })}>
              Reply
            </a>
          )}
          <Action action="/admin/mentions/delete" id={id}>
            Delete
          </Action>
        </div>
        <SenderActions response={response} />
      </div>
    </li>
  );
}

function SenderActions({ response: { id, host, account, post } }: { response: ReceivedResponse }): VNode {
  return (
    <details class="hint">
      <summary>{account ? 'Block…' : 'Block or trust…'}</summary>
      <p>Blocking hides what they have sent, until you take it back.</p>
      <div class="actions">
        <Action action="/admin/mentions/block-author" id={id}>{`Block ${post.author.name}`}</Action>
        <Action action="/admin/mentions/block" id={host}>{`Block everyone from ${host}`}</Action>
        {!account && (
          <Action action="/admin/mentions/trust" id={host}>{`Trust everyone from ${host}`}</Action>
        )}
      </div>
    </details>
  );
}

export function SendersPage({ verdicts }: { verdicts: [key: string, verdict: Verdict][] }): VNode {
  const rows = (wanted: Verdict['verdict'], undo: string): VNode[] =>
    verdicts
      .filter(([, { verdict }]) => verdict === wanted)
      .map(([key, { host, person }]) => (
        <li>
          <div>
            <bdi>{person?.name ?? 'Everyone'}</bdi>
            <p class="hint">
              {person?.url && `${shortUrl(person.url)} · `}from {host}
            </p>
          </div>
          <Action action="/admin/people/forget" id={key}>
            {undo}
          </Action>
        </li>
      ));
  return (
    <AdminLayout title="People">
      <h1>People</h1>
      <h2>Trusted</h2>
      <Rows empty="Nobody yet. Once you approve a response, its author's next ones show at once.">
        {rows('trusted', 'Stop trusting')}
      </Rows>
      <h2>Blocked</h2>
      <Rows empty="Nobody.">{rows('blocked', 'Unblock')}</Rows>
    </AdminLayout>
  );
}
