import { SCOPES, type Session, type Token } from '#core/access';
import type { Profile } from '#core/profile';
import type { Refusal } from '#micropub';
import type { Passkey } from '#passkeys';
import type { VNode } from 'preact';
import { Action, AdminLayout, Field, Form, Instant, Notice, Rows } from './controls.js';
import { ProfileForm } from './profile-form.js';
import { ScopeChoices } from './scope-choices.js';
import { Shortcuts } from './shortcuts.js';
import { PasskeyForm, PasswordForm } from './sign-in-forms.js';

export interface SettingsProps {
  /** What the profile's form held when it failed. */
  typedProfile?: Partial<Profile>;
  passkeys: Passkey[];
  hasPassword: boolean;
  sessions: Session[];
  currentSession: string;
  tokens: Token[];
  refusals: Refusal[];
  newToken?: string;
  error?: string;
}

export function SettingsPage(props: SettingsProps): VNode {
  const sections = {
    Profile: () => <ProfileForm typed={props.typedProfile} />,
    Passkeys,
    Password,
    Devices: Sessions,
    'Post from anywhere': Shortcuts,
    'Apps and tokens': Tokens,
    'Refused Micropub requests': MicropubErrorLog,
  };
  return (
    <AdminLayout title="Settings">
      <h1>Your account</h1>
      <Notice error={props.error} />
      {props.newToken && (
        <p class="notice" role="status">
          Copy your new token now. It is not shown again. <code class="secret">{props.newToken}</code>
        </p>
      )}
      {Object.entries(sections).map(([title, Section]) => (
        <section class="setting">
          <h2>{title}</h2>
          <Section {...props} />
        </section>
      ))}
    </AdminLayout>
  );
}

function Passkeys({ passkeys }: SettingsProps): VNode {
  return (
    <>
      <Rows empty="A passkey signs you in with your fingerprint, face or device PIN.">
        {passkeys.map(({ id, name, usedAt }) => (
          <li>
            <div>
              {name}
              <p class="hint">
                <LastUse at={usedAt} />
              </p>
            </div>
            <Action action="/admin/settings/remove-passkey" id={id}>
              Remove
            </Action>
          </li>
        ))}
      </Rows>
      <PasskeyForm action="/admin/settings/passkey" />
    </>
  );
}

function Password({ hasPassword }: SettingsProps): VNode {
  return (
    <>
      <PasswordForm action="/admin/settings/password" hasPassword={hasPassword} />
      {hasPassword && <Action action="/admin/settings/remove-password">Remove password</Action>}
    </>
  );
}

function Sessions({ sessions, currentSession }: SettingsProps): VNode {
  return (
    <>
      <Rows empty="None.">
        {sessions.map(({ id, userAgent, usedAt }) => (
          <li>
            <div>
              {id === currentSession ? 'This browser' : describeBrowser(userAgent)}
              <p class="hint">
                <LastUse at={usedAt} />
              </p>
            </div>
            <Action action="/admin/settings/end-session" id={id}>
              End session
            </Action>
          </li>
        ))}
      </Rows>
      <Action action="/admin/settings/device">Sign in another device</Action>
    </>
  );
}

function Tokens({ tokens }: SettingsProps): VNode {
  return (
    <>
      <Rows empty="No app is connected. Sign in to a Micropub app with this site's address, or make a token.">
        {tokens.map(({ id, name, clientId, scopes, usedAt }) => (
          <li>
            <div>
              {name}{' '}
              {scopes.map((scope) => (
                <span class="badge">{scope}</span>
              ))}
              <p class="hint">
                <LastUse at={usedAt} />
                {clientId && ` · ${clientId}`}
              </p>
            </div>
            <Action action="/admin/settings/revoke-token" id={id}>
              Revoke
            </Action>
          </li>
        ))}
      </Rows>
      <Form action="/admin/settings/token">
        <Field label="What is the new token for?">
          <input type="text" name="name" />
        </Field>
        <ScopeChoices scopes={SCOPES} ticked={['create']} />
        <button type="submit">Create token</button>
      </Form>
    </>
  );
}

function MicropubErrorLog({ refusals }: SettingsProps): VNode {
  return (
    <Rows empty="None since the server started. When an app fails to post, the reason shows here.">
      {refusals.map(({ time, status, reason, userAgent }) => (
        <li>
          <div>
            {reason}
            <p class="hint">
              <Instant at={time} /> · {status} · {userAgent}
            </p>
          </div>
        </li>
      ))}
    </Rows>
  );
}

/** A name such as "Firefox on Linux". Browsers name their rivals too, so the order matters. */
function describeBrowser(userAgent: string): string {
  const first = (...names: string[]): string | undefined => names.find((name) => userAgent.includes(name));
  const system = first('iPhone', 'iPad', 'Android', 'Windows', 'Mac', 'Linux') ?? 'an unknown system';
  return `${first('Firefox', 'Edg', 'Chrome', 'Safari')?.replace('Edg', 'Edge') ?? 'A browser'} on ${system}`;
}

function LastUse({ at }: { at?: number }): VNode {
  return at ? (
    <>
      Last used <Instant at={at} />
    </>
  ) : (
    <>Never used</>
  );
}
