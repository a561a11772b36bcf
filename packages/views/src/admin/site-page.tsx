import { DEFAULT_DESCRIPTION, DEFAULT_NAME } from '#config';
import type { VNode } from 'preact';
import { DEFAULT_ACCENT } from '../accent.js';
import type { MenuItem } from '../menu.js';
import { useSite, type SiteInfo } from '../site-context.js';
import { AdminLayout, Field, Form, Notice } from './controls.js';
import { MenuForm } from './menu-form.js';
import { FixedHint, LanguageField, TextField, TimeZoneField } from './site-fields.js';

export interface SitePageProps {
  error?: string;
  /** What a form that failed held, by the names of its fields. */
  typed?: Partial<Record<string, string>>;
  typedMenu?: MenuItem[];
}

export function SitePage({ error, typed = {}, typedMenu }: SitePageProps): VNode {
  const site = useSite();
  return (
    <AdminLayout title="Site">
      <h1>Your site</h1>
      <Notice error={error} />
      <Basics typed={typed} />
      <section class="setting" id="links">
        <h2>You elsewhere</h2>
        <Profiles typed={typed} />
      </section>
      <section class="setting" id="menu">
        <h2>Menu</h2>
        <MenuForm items={typedMenu ?? site.menu} />
      </section>
      <section class="setting" id="look">
        <h2>Look</h2>
        <Look typed={typed} />
      </section>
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
    <Form action="/admin/site">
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
      <button type="submit" class="primary">
        Save
      </button>
    </Form>
  );
}

function Profiles({ typed }: Typed): VNode {
  const { links, fixedBy } = useSite().settings;
  const saved = links.filter(({ rel }) => rel === 'me').map(({ href }) => href);
  return (
    <Form action="/admin/site">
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
      {!fixedBy.profiles && <button type="submit">Save links</button>}
    </Form>
  );
}

function Look({ typed }: Typed): VNode {
  const { accent, css } = useSite().settings;
  return (
    <Form action="/admin/site">
      <Field label="Accent colour, for links and buttons">
        <input type="color" name="accent" value={typed.accent ?? accent ?? DEFAULT_ACCENT} />
      </Field>
      <p class="hint">It is made darker or lighter where text would be hard to read.</p>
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
      <div class="actions">
        <button type="submit">Save look</button>
        {accent && (
          <button type="submit" name="default-accent" value="yes">
            Use the default colour
          </button>
        )}
      </div>
    </Form>
  );
}
