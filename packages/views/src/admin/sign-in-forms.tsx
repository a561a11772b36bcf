// The forms that give the owner a way to sign in again.
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Field, Form, Script } from './controls.js';

export function PasskeyForm({ action }: { action: string }): VNode {
  return (
    <>
      <Form
        action={action}
        class="inline"
        data-passkey={useSite().urls.to('/admin/settings/passkey-options')}
        hidden
      >
        <input type="hidden" name="credential" />
        <Field label="Name of this device">
          <input type="text" name="name" />
        </Field>
        <button type="submit">Add a passkey</button>
      </Form>
      <noscript>
        <p class="hint">Adding one needs JavaScript.</p>
      </noscript>
      <Script name="passkey.js" />
    </>
  );
}

export function PasswordForm({ action, hasPassword }: { action: string; hasPassword?: boolean }): VNode {
  return (
    <Form action={action} class="inline">
      <Field label="New password, 10 characters or more">
        <input type="password" name="password" autocomplete="new-password" required />
      </Field>
      <button type="submit">{hasPassword ? 'Change password' : 'Set password'}</button>
    </Form>
  );
}
