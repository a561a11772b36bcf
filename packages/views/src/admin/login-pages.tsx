import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Dialog, Field, Form, Notice, Script } from './controls.js';

interface LoginProps {
  hasPassword: boolean;
  hasPasskeys: boolean;
  error?: string;
  flash?: string;
}

export function LoginPage({ hasPassword, hasPasskeys, error, flash }: LoginProps): VNode {
  const { settings, urls } = useSite();
  const isExternal = settings.provider === 'external';
  return (
    <Dialog title="Sign in">
      <Notice error={error} text={flash} />
      {isExternal && (
        <Form action="/admin/login">
          <button type="submit" class="primary">
            Sign in as {settings.me.replace(/^https?:\/\/|\/$/g, '')}
          </button>
        </Form>
      )}
      {hasPassword && (
        <Form action="/admin/login">
          <Field label="Password">
            <input type="password" name="password" autocomplete="current-password" required />
          </Field>
          <button type="submit" class={isExternal ? undefined : 'primary'}>
            Sign in with your password
          </button>
        </Form>
      )}
      {hasPasskeys && (
        <Form action="/admin/login" data-passkey={urls.to('/auth/passkey-options')} hidden>
          <input type="hidden" name="credential" />
          <button type="submit">Sign in with a passkey</button>
          <Script name="passkey.js" />
        </Form>
      )}
      <p class="hint">
        {isExternal || hasPassword || hasPasskeys ? 'Or run' : 'Run'} <code>starpunk login-link</code> on the
        server, and open the address that it prints.
      </p>
    </Dialog>
  );
}

export function LinkPage({ token }: { token: string }): VNode {
  return (
    <Dialog title="Welcome">
      <p>This link signs you in as the owner of the site. It works once.</p>
      <Form action="/auth/link">
        <input type="hidden" name="token" value={token} />
        <button type="submit" class="primary">
          Sign in
        </button>
      </Form>
    </Dialog>
  );
}

export function SignOutPage(): VNode {
  return (
    <Dialog title="Sign out?">
      <Form action="/admin/logout">
        <button type="submit" class="primary">
          Sign out
        </button>
      </Form>
    </Dialog>
  );
}
