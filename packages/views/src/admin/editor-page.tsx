import { countWords, type EditorState, type EditorValues } from '#core/editor';
import type { Media } from '#core/media';
import type { Citation } from '#webmention';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AttachmentFields } from './attachment-fields.js';
import { AdminLayout, Form, Notice, Script, Stylesheet } from './controls.js';
import { EditorBar } from './editor-bar.js';
import { PostSettings, SecretLinkFields } from './editor-fields.js';
import { ResponseFields } from './editor-response.js';
import { EditorToolbar } from './editor-toolbar.js';

interface EditorProps extends EditorState {
  /** The services that the note can be copied to. */
  targets: { uid: string; name: string }[];
  now: number;
  isSignedOut: boolean;
  /** The attachments that are the site's own files, by id. */
  files?: Map<string, Media>;
  /** The site's tags, most used first. */
  tags?: string[];
  secretLink?: string;
  /** The page that the post responds to. */
  citation?: Citation;
  /** The HTML of the preview, if a browser without JavaScript has asked for it. */
  preview?: string;
  /** The task of the button that brought the editor back without saving. */
  asked?: string;
}

export function EditorPage(props: EditorProps): VNode {
  const { id, values, basis, error, theirs, isSignedOut, isUnsaved, isLive, preview, asked } = props;
  const { urls, settings, flash } = useSite();
  const isPage = basis.page !== undefined;
  const title = `${id ? 'Edit' : 'New'} ${isPage ? 'page' : 'post'}`;
  const action = id ? `/admin/edit/${id}` : '/admin/new';
  const isPrivate = basis.was === 'published' && values.visibility === 'private';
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
        action={action}
        class="editor"
        enctype="multipart/form-data"
        // After Back, a browser would put the text of an earlier version into the form of the present one.
        autocomplete={id ? 'off' : undefined}
        data-admin={urls.to('/admin/')}
        data-time-zone={settings.timeZone}
        data-now={String(props.now)}
        data-live={isLive ? '' : undefined}
        data-unsaved={isUnsaved ? '' : undefined}
        data-conflict={theirs && ''}
      >
        {Object.entries(basis).map(
          ([name, value]) => value && <input type="hidden" name={name} value={value} />,
        )}
        <div class="editor-column">
          <div class="sheet">
            <EditorToolbar action={action} />
            {!isPage && <ResponseFields {...props} isAsked={asked === 'cite'} />}
            <Text values={values} isPage={isPage} format={basis.format} hasFocus={!asked && !flash} />
          </div>
          <section class="preview" id="preview" aria-label="Preview" hidden={preview === undefined}>
            <div dangerouslySetInnerHTML={{ __html: preview ?? '' }} />
          </section>
          <AttachmentFields action={action} attachments={values.attachments} files={props.files} />
          <PostSettings values={values} isPage={isPage} tags={props.tags} targets={props.targets} />
          {!isLive && !isPrivate && <SecretLinkFields url={props.secretLink} />}
          <p class="editor-links">
            {id && <a href={urls.to(`/admin/history/${id}`)}>History</a>}
            {id && <a href={urls.to(`/admin/delete/${id}`)}>Delete…</a>}
          </p>
        </div>
        <EditorBar {...props} />
      </Form>
      <Script name="editor.js" />
      <Script name="video.js" />
    </AdminLayout>
  );
}

interface TextProps {
  values: EditorValues;
  isPage: boolean;
  format?: string;
  hasFocus: boolean;
}

function Text({ values, isPage, format, hasFocus }: TextProps): VNode {
  const words = countWords(values.content);
  return (
    <>
      <input
        type="text"
        name="title"
        value={values.title}
        aria-label="Title"
        placeholder={isPage ? 'Title of the page' : 'Title (optional)'}
        dir="auto"
        autocomplete="off"
      />
      <textarea
        name="content"
        rows={10}
        aria-label="Content"
        placeholder={`Write in ${format === 'html' ? 'HTML' : 'Markdown'}…`}
        dir="auto"
        autofocus={hasFocus}
      >
        {/* HTML drops one line end after the opening tag. */}
        {`\n${values.content}`}
      </textarea>
      <span class="word-count">{`${words} ${words === 1 ? 'word' : 'words'}`}</span>
    </>
  );
}

function OtherVersion({ content, ...values }: EditorValues): VNode {
  const { title, summary, tags, slug: address, published: date, target: link, visibility } = values;
  const fields = Object.entries({ title, summary, tags, address, date, link, visibility });
  return (
    <section class="theirs" aria-label="The other version">
      <p>This is the post as it is stored now. Below are your changes, on top of it.</p>
      <pre>{content}</pre>
      <p class="hint">{fields.flatMap(([name, value]) => (value ? `${name}: ${value}` : [])).join(' · ')}</p>
    </section>
  );
}
