import { VISIBILITIES, type Note } from '#core/notes/note';
import type { VNode } from 'preact';
import { useSite } from '../views/site-context.js';
import { AdminLayout, Field, Form, Notice, Script } from './controls.js';
import type { NoteForm } from './note-form.js';

export interface EditorProps {
  action: string;
  values: NoteForm;
  note?: Note;
  /** The version that the values are based on. */
  version?: string;
  /** What the failed save asked for, which stays the main action. */
  status?: string;
  error?: string;
  /** What somebody else saved in the meantime. */
  theirs?: NoteForm;
  isSignedOut?: boolean;
}

const VISIBILITY_LABELS = {
  public: 'Public',
  unlisted: 'Unlisted: by link only',
  private: 'Private: only you',
};

export function EditorPage(props: EditorProps): VNode {
  const { action, values, note, version, error, theirs, isSignedOut } = props;
  const { urls, settings } = useSite();
  const title = action === '/admin/new' ? 'New note' : 'Edit note';
  const format = note?.format ?? 'markdown';
  return (
    <AdminLayout title={title}>
      <h1 class="visually-hidden">{title}</h1>
      <Notice error={error} />
      {isSignedOut && (
        <p>
          <a href={urls.to('/admin/login')} target="_blank" rel="noopener">
            Sign in in a new tab
          </a>
          , then save here again.
        </p>
      )}
      {theirs && <OtherVersion {...theirs} />}
      <Form
        action={action}
        class="editor"
        data-preview={urls.to('/admin/preview')}
        data-unsaved={error && ''}
      >
        {version && <input type="hidden" name="version" value={version} />}
        <input type="hidden" name="format" value={format} />
        <div class="sheet">
          <input
            type="text"
            name="title"
            value={values.title}
            aria-label="Title"
            placeholder="Title (optional)"
            dir="auto"
            autocomplete="off"
          />
          <textarea
            name="content"
            rows={10}
            aria-label="Content"
            placeholder={`Write in ${format === 'html' ? 'HTML' : 'Markdown'}…`}
            dir="auto"
            autofocus
          >
            {/* HTML drops one line end after the opening tag. */}
            {`\n${values.content}`}
          </textarea>
        </div>
        <div class="fields">
          <Field label="Tags, with commas between">
            <input type="text" name="tags" value={values.tags} autocapitalize="none" />
          </Field>
          <Field label="Visibility">
            <select name="visibility">
              {VISIBILITIES.map((value) => (
                <option value={value} selected={value === values.visibility}>
                  {VISIBILITY_LABELS[value]}
                </option>
              ))}
            </select>
          </Field>
          <Field label="Slug">
            <input
              type="text"
              name="slug"
              value={values.slug}
              placeholder="from the first words"
              autocapitalize="none"
            />
          </Field>
          <Field label={`Date (${settings.timeZone}); empty for now`}>
            <input type="datetime-local" name="published" value={values.published} />
          </Field>
        </div>
        <Buttons {...props} />
      </Form>
      <section class="preview" aria-label="Preview" hidden>
        <h2>Preview</h2>
        <div class="prose" dir="auto" />
      </section>
      <Script name="editor.js" />
    </AdminLayout>
  );
}

function Buttons({ action, note, status = note?.status }: EditorProps): VNode {
  const { urls } = useSite();
  const isOut = action !== '/admin/new' && (note?.status ?? status) === 'published';
  const buttons = [
    { value: 'published', label: isOut ? 'Save' : 'Publish' },
    { value: 'draft', label: isOut ? 'Turn into a draft' : 'Save draft' },
  ];
  // Enter presses the first button, and must not publish a draft by surprise.
  if (status === 'draft') buttons.reverse();
  return (
    <div class="actions">
      {buttons.map(({ value, label }, i) => (
        <button type="submit" name="status" value={value} class={i === 0 ? 'primary' : undefined}>
          {label}
        </button>
      ))}
      {note && (
        <a class="aside" href={urls.to(`/admin/delete/${note.id}`)}>
          Delete…
        </a>
      )}
    </div>
  );
}

function OtherVersion({ content, ...fields }: NoteForm): VNode {
  return (
    <section class="theirs" aria-label="The other version">
      <p>This is the note as it is stored now. Saving again replaces it with your version below.</p>
      <pre>{content}</pre>
      <p class="hint">
        {Object.entries(fields)
          .flatMap(([name, value]) => (value ? `${name}: ${value}` : []))
          .join(' · ')}
      </p>
    </section>
  );
}
