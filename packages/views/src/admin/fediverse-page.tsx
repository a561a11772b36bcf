import type { Follower, Overview } from '#activitypub';
import { handleOf } from '#config';
import { hostOf } from '#core/responses';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Action, AdminLayout, Field, Form, Instant, Notice, Rows } from './controls.js';
import { FixedHint } from './site-fields.js';

const MAX_FAILING_SHOWN = 50;
const NO_CORRECTIONS = { autocapitalize: 'none', autocomplete: 'off', spellcheck: false } as const;

interface FediversePageProps {
  /** Absent while the account is off. */
  overview?: Overview;
  /** One page of them. */
  followers: Follower[];
  next?: number;
  error?: string;
  /** What a form held when it failed, by the names of its fields. */
  typed?: Partial<Record<string, string>>;
}

type Typed = Required<Pick<FediversePageProps, 'typed'>>;

export function FediversePage({ overview, followers, next, error, typed = {} }: FediversePageProps): VNode {
  return (
    <AdminLayout title="Fediverse">
      <h1>Fediverse</h1>
      <Notice error={error} />
      {overview ? (
        <>
          <Status {...overview} />
          <Followers shown={followers} total={overview.followers.length} next={next} />
          <Deliveries {...overview.deliveries} />
          <section class="setting">
            <h2>Your user name</h2>
            <Username typed={typed} />
          </section>
          <MovingIn typed={typed} unknown={overview.unknownAliases} />
          {!overview.movedTo && <MovingOut typed={typed} />}
        </>
      ) : (
        <>
          <p>
            Let people follow this site from Mastodon and the rest of the fediverse. Your new public posts go
            to their timelines, and their replies, likes and boosts come to your inbox.
          </p>
          <Username typed={typed} />
        </>
      )}
    </AdminLayout>
  );
}

function Status({ warnings, movedTo }: Overview): VNode {
  return (
    <>
      <p>
        People can follow you as <b class="handle">{handleOf(useSite().settings)}</b>
      </p>
      {warnings.map(({ text, remedy, isRenaming }) => (
        <div class="notice" role="status">
          <p>
            {text} To mend it: {remedy}
          </p>
          {isRenaming && <Action action="/admin/fediverse/keep-name">Keep it as it is now</Action>}
        </div>
      ))}
      {movedTo && (
        <div class="notice" role="status">
          <p>
            This account has moved to <a href={movedTo}>{hostOf(movedTo)}</a>, and takes no new followers.
          </p>
          <Action action="/admin/fediverse/stay">Take followers again</Action>
        </div>
      )}
    </>
  );
}

function Followers({ shown, total, next }: { shown: Follower[]; total: number; next?: number }): VNode {
  const { urls } = useSite();
  return (
    <section class="setting">
      <h2>{total === 1 ? '1 follower' : `${total} followers`}</h2>
      <Rows empty="Nobody yet. Search for your handle in a fediverse app to try it.">
        {shown.map(({ id, name, handle, url, since }) => (
          <li>
            <div>
              <a href={url} rel="nofollow noreferrer" dir="auto">
                {name}
              </a>
              <p class="hint">
                <bdi>{handle}</bdi> · since <Instant at={since} />
              </p>
              <div class="actions">
                <Action action="/admin/fediverse/remove" id={id}>
                  Remove
                </Action>
                <Action action="/admin/fediverse/block" id={id}>
                  Block
                </Action>
              </div>
            </div>
          </li>
        ))}
      </Rows>
      {next && (
        <a class="button" rel="next" href={urls.to('/admin/fediverse', { from: String(next) })}>
          Earlier followers
        </a>
      )}
    </section>
  );
}

function Deliveries({ waiting, failed, failing }: Overview['deliveries']): VNode {
  const { urls } = useSite();
  return (
    <section class="setting">
      <h2>Deliveries</h2>
      <p>
        {waiting} waiting, {failed} given up in the last two weeks.{' '}
        <a href={urls.to('/admin/queue')}>See the queue</a>
      </p>
      <Rows empty="No server is failing.">
        {failing.slice(0, MAX_FAILING_SHOWN).map(({ inbox, since, lastError }) => (
          <li>
            <div>
              {hostOf(inbox)}
              <p class="hint">
                Failing since <Instant at={since} /> · {lastError}
              </p>
            </div>
          </li>
        ))}
      </Rows>
      {failing.length > MAX_FAILING_SHOWN && (
        <p class="hint">And {failing.length - MAX_FAILING_SHOWN} more.</p>
      )}
    </section>
  );
}

function Username({ typed }: Typed): VNode {
  const { fediverseUsername, fixedBy, siteUrl } = useSite().settings;
  if (fixedBy.fediverseUsername) return <FixedHint by={fixedBy.fediverseUsername} />;
  return (
    <>
      <Form action="/admin/fediverse">
        <Field label={`User name, as in @name@${new URL(siteUrl).host}`}>
          <input
            type="text"
            name="username"
            value={typed.username ?? fediverseUsername}
            required
            {...NO_CORRECTIONS}
          />
        </Field>
        <p class="hint">
          Choose it for good. Some servers cannot follow a change of name, and none a change of domain.
        </p>
        <button type="submit" class={fediverseUsername ? undefined : 'primary'}>
          {fediverseUsername ? 'Change the name' : 'Switch on'}
        </button>
      </Form>
      {fediverseUsername && (
        <div class="actions">
          <Action action="/admin/fediverse/off">Switch off</Action>
        </div>
      )}
    </>
  );
}

function MovingIn({ typed, unknown }: Typed & { unknown: string[] }): VNode {
  const { fediverseAliases = [], fixedBy } = useSite().settings;
  return (
    <section class="setting">
      <h2>Move here from another account</h2>
      <p class="hint">Name your old account here. Then start the move in that account's settings.</p>
      <Form action="/admin/fediverse/aliases">
        <Field label="Your old accounts, one on each line">
          <textarea
            name="aliases"
            rows={2}
            placeholder="@me@example.com"
            disabled={Boolean(fixedBy.fediverseAliases)}
            {...NO_CORRECTIONS}
          >
            {typed.aliases ?? fediverseAliases.join('\n')}
          </textarea>
        </Field>
        <FixedHint by={fixedBy.fediverseAliases} />
        {unknown.length > 0 && <p class="hint">Not found yet: {unknown.join(', ')}</p>}
        <button type="submit">{fixedBy.fediverseAliases ? 'Look them up' : 'Save'}</button>
      </Form>
    </section>
  );
}

function MovingOut({ typed }: Typed): VNode {
  return (
    <section class="setting">
      <h2>Move away to another account</h2>
      <p class="hint">
        First add your handle as an alias in the new account's settings. Your followers then leave for that
        account, which cannot be undone. Your posts stay here.
      </p>
      <Form action="/admin/fediverse/move">
        <Field label="The new account">
          <input
            type="text"
            name="target"
            value={typed.target}
            placeholder="@me@example.com"
            required
            {...NO_CORRECTIONS}
          />
        </Field>
        <label class="choice">
          <input type="checkbox" required /> I want my followers to leave this account
        </label>
        <button type="submit">Move my followers</button>
      </Form>
    </section>
  );
}
