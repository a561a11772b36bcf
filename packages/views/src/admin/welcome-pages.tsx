import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AdminLayout, Form, Notice } from './controls.js';
import { chosenName } from './profile-form.js';
import { PasskeyForm, PasswordForm } from './sign-in-forms.js';
import { LanguageField, PhotoField, TextField, TimeZoneField } from './site-fields.js';
import { chosenTexts } from './site-page.js';

interface WelcomeProps {
  error?: string;
  /** What the form held when it failed. */
  typed?: Partial<Record<string, string>>;
}

export function WelcomePage({ error, typed = {} }: WelcomeProps): VNode {
  const site = useSite();
  const { settings, urls } = site;
  return (
    <AdminLayout title="Welcome">
      <p class="hint">Step 1 of 2</p>
      <h1>Make it yours</h1>
      <Notice error={error} />
      <Form action="/admin/welcome" enctype="multipart/form-data">
        <TextField
          label="Name of the site"
          name="name"
          value={typed.name ?? chosenTexts(site).name}
          fixedBy={settings.fixedBy.name}
        />
        <div class="fields">
          <TextField
            label="Your name"
            name="author"
            value={typed.author ?? chosenName(site)}
            autocomplete="name"
            fixedBy={settings.author && 'SITE_AUTHOR'}
          />
          <PhotoField />
          <LanguageField value={settings.language} />
          <TimeZoneField value={settings.timeZone} isUnchosen={settings.timeZone === 'UTC' && !error} />
        </div>
        <div class="actions">
          <button type="submit" class="primary">
            Continue
          </button>
          <a href={urls.to('/admin/welcome/sign-in')}>Skip</a>
        </div>
      </Form>
      <p class="hint">You can change all of this later, under Settings.</p>
    </AdminLayout>
  );
}

export function WayInPage({ error }: { error?: string }): VNode {
  const { urls, settings } = useSite();
  return (
    <AdminLayout title="Welcome">
      <p class="hint">Step 2 of 2</p>
      <h1>How will you sign in next time?</h1>
      <Notice error={error} />
      <h2>With a passkey</h2>
      <p>It signs you in with your fingerprint, face or device PIN.</p>
      <PasskeyForm action="/admin/welcome/sign-in" />
      <h2>Or with a password</h2>
      <PasswordForm action="/admin/welcome/sign-in" />
      <div class="actions">
        <a href={urls.to('/admin')}>Skip</a>
        {settings.provider === 'builtin' && (
          <span class="hint">Then you will need a new link from the server.</span>
        )}
      </div>
    </AdminLayout>
  );
}
