import { DEFAULT_DESCRIPTION, DEFAULT_NAME } from '#config';
import type { VNode } from 'preact';
import { DEFAULT_ACCENT } from '../accent.js';
import type { MenuItem } from '../menu.js';
import { useSite, type SiteInfo } from '../site-context.js';
import { AdminLayout, Field, Form, Notice, Script } from './controls.js';
import { MenuFields } from './menu-fields.js';
import { FixedHint, LanguageField, TextField, TimeZoneField } from './site-fields.js';

interface SitePageProps {
  error?: string;
  /** What the form held when it failed, by the names of its fields. */
  typed?: Partial<Record<string, string>>;
  typedMenu?: MenuItem[];
}

export function SitePage({ error, typed = {}, typedMenu }: SitePageProps): VNode {
  const site = useSite();
  return (
    <AdminLayout title="Site">
      <h1>Your site</h1>
      <Notice error={error} />
      <Form action="/admin/site" data-keep-typed="">
        {/* Enter presses a form's first button, which must not move a row of the menu. */}
        <button type="submit" hidden>
          Save
        </button>
        <Basics typed={typed} />
        <section class="setting" id="links">
          <h2>You elsewhere</h2>
          <Profiles typed={typed} />
        </section>
        <section class="setting" id="menu">
          <h2>Menu</h2>
          <MenuFields items={typedMenu ?? site.menu} />
        </section>
        <section class="setting" id="look">
          <h2>Look</h2>
          <Look typed={typed} />
        </section>
        <div class="save-bar">
          <button type="submit" class="primary">
            Save
          </button>
        </div>
      </Form>
      <Script name="keep-typed.js" />
    </AdminLayout>
  );
}

/** The site's name and description as fields hold them: empty while they are the defaults. */
export function chosenTexts({ settings, strings }: SiteInfo): { name: string; description: string } {
  const unlessAmong = (text: string, ...defaults: string[]): string => (defaults.includes(text) ? '' : text);
  return {
    name: unlessAmong(settings.name, DEFAULT_NAME, strings.defaults.name),
    description: unlessAmong(settings.description, DEFAULT_DESCRIPTION, strings.defaults.description),
  };
}

type Typed = Required<Pick<SitePageProps, 'typed'>>;

function Basics({ typed }: Typed): VNode {
  const site = useSite();
  const { fixedBy, language, timeZone } = site.settings;
  const { name, description } = { ...chosenTexts(site), ...typed };
  return (
    <>
      <TextField
        label="Name of the site"
        name="name"
        value={name}
        placeholder={site.settings.name}
        fixedBy={fixedBy.name}
      />
      <TextField
        label="Description"
        name="description"
        value={description}
        placeholder={site.settings.description}
        fixedBy={fixedBy.description}
      />
      <div class="fields">
        <LanguageField value={language} />
        <TimeZoneField value={timeZone} />
      </div>
    </>
  );
}

function Profiles({ typed }: Typed): VNode {
  const { links, fixedBy } = useSite().settings;
  const saved = links.filter(({ rel }) => rel === 'me').map(({ href }) => href);
  return (
    <>
      <Field label="Your other profiles and your e-mail address, one on each line">
        <textarea
          name="links"
          rows={3}
          autocapitalize="none"
          spellcheck={false}
          disabled={Boolean(fixedBy.profiles)}
        >
          {typed.links ?? saved.join('\n')}
        </textarea>
      </Field>
      <FixedHint by={fixedBy.profiles} />
      <p class="hint">The home page links to them with rel=me, which lets Mastodon and others verify you.</p>
    </>
  );
}

function Look({ typed }: Typed): VNode {
  const { accent, css } = useSite().settings;
  return (
    <>
      <Field label="Accent colour, for links and buttons">
        <input type="color" name="accent" value={typed.accent ?? accent ?? DEFAULT_ACCENT} />
      </Field>
      <p class="hint">It is made darker or lighter where text would be hard to read.</p>
      {accent && (
        <label class="choice">
          <input type="checkbox" name="default-accent" /> Go back to the default colour
        </label>
      )}
      <Field label="Custom CSS, for the public pages">
        <textarea
          class="code"
          name="css"
          rows={6}
          autocapitalize="none"
          spellcheck={false}
          placeholder=":root { --serif: Palatino, serif; }"
        >
          {typed.css ?? css}
        </textarea>
      </Field>
    </>
  );
}
