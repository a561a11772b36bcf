import type { EditorState, EditorValues } from '#core/editor';
import type { Media } from '#core/media';
import { VISIBILITIES } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AttachmentFields } from './attachment-fields.js';
import { AdminLayout, Field, Form, Notice, Script, Stylesheet } from './controls.js';

interface EditorProps extends EditorState {
  /** The services that the note can be copied to. */
  targets: { uid: string; name: string }[];
  /** The attachments that are the site's own files, by id. */
  files: Map<string, Media>;
  isSignedOut?: boolean;
}

const VISIBILITY_LABELS = {
  public: 'Public',
  unlisted: 'Unlisted: by link only',
  private: 'Private: only you',
};

export function EditorPage(props: EditorProps): VNode {
  const { id, values, basis, error, theirs, isSignedOut } = props;
  const { urls, settings } = useSite();
  const title = id ? 'Edit note' : 'New note';
  return (
    <AdminLayout title={title} head={<Stylesheet name="editor.css" />}>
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
        action={id ? `/admin/edit/${id}` : '/admin/new'}
        class="editor"
        enctype="multipart/form-data"
        data-preview={urls.to('/admin/preview')}
        data-unsaved={error && ''}
      >
        {Object.entries(basis).map(
          ([name, value]) => value && <input type="hidden" name={name} value={value} />,
        )}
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
            placeholder={`Write in ${basis.format === 'html' ? 'HTML' : 'Markdown'}…`}
            dir="auto"
            autofocus
          >
            {/* HTML drops one line end after the opening tag. */}
            {`\n${values.content}`}
          </textarea>
        </div>
        <Buttons {...props} />
        {props.targets.map(({ uid, name }) => (
          <label class="choice">
            <input
              type="checkbox"
              name="syndicate-to"
              value={uid}
              checked={values.syndicateTo.includes(uid)}
            />{' '}
            Also post to {name}
          </label>
        ))}
        <AttachmentFields attachments={values.attachments} files={props.files} />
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
          <Field label={`Date (${settings.timeZone}), if not now`}>
            <input type="datetime-local" name="published" value={values.published} />
          </Field>
        </div>
      </Form>
      <section class="preview" aria-label="Preview" hidden>
        <h2>Preview</h2>
        <div class="prose" dir="auto" />
      </section>
      <Script name="editor.js" />
      <Script name="video.js" />
    </AdminLayout>
  );
}

function Buttons({ id, basis, values: { status } }: EditorProps): VNode {
  const { urls } = useSite();
  const isPublished = basis.was === 'published';
  const buttons = [
    { value: 'published', label: isPublished ? 'Save' : 'Publish' },
    { value: 'draft', label: isPublished ? 'Turn into a draft' : 'Save draft' },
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
      {id && (
        <>
          <a class="aside" href={urls.to(`/admin/history/${id}`)}>
            History
          </a>
          <a href={urls.to(`/admin/delete/${id}`)}>Delete…</a>
        </>
      )}
    </div>
  );
}

function OtherVersion({ content, attachments, syndicateTo, ...fields }: EditorValues): VNode {
  return (
    <section class="theirs" aria-label="The other version">
      <p>This is the note as it is stored now. Below are your changes, on top of it.</p>
      <pre>{content}</pre>
      <p class="hint">
        {Object.entries(fields)
          .flatMap(([name, value]) => (value ? `${name}: ${value}` : []))
          .join(' · ')}
      </p>
    </section>
  );
}
