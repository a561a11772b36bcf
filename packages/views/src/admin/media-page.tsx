import { kindOf, type Media } from '#core/media';
import { headlineOf, type Note } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { LOCATION_WARNING } from './attachment-fields.js';
import { AdminLayout, Dialog, Field, Form, Instant, Rows } from './controls.js';

export interface UsedMedia {
  file: Media;
  notes: Note[];
  isProfilePhoto: boolean;
}

export function MediaPage({ files, next }: { files: UsedMedia[]; next?: number }): VNode {
  const { urls } = useSite();
  return (
    <AdminLayout title="Media">
      <h1>Media</h1>
      <Form action="/admin/media" class="inline" enctype="multipart/form-data">
        <Field label="Add files">
          <input type="file" name="file" multiple required />
        </Field>
        <button type="submit" class="primary">
          Upload
        </button>
      </Form>
      <p class="hint">{LOCATION_WARNING} Anyone who has a file's address can open it.</p>
      <Rows empty="No files yet.">
        {files.map((used) => (
          <li>
            <Thumbnail file={used.file} />
            <div>
              <a class="subject" href={urls.media(used.file)}>
                {used.file.name ?? used.file.type}
              </a>
              <p class="hint">
                <Instant at={used.file.uploadedAt} /> · {Math.ceil(used.file.size / 1024)} KiB
              </p>
              <p class="hint">
                <Uses {...used} />
              </p>
            </div>
            <a href={urls.to(`/admin/media/${used.file.id}/delete`)}>Delete…</a>
          </li>
        ))}
      </Rows>
      {next && (
        <a rel="next" href={urls.to('/admin/media', { from: String(next) })}>
          Older
        </a>
      )}
    </AdminLayout>
  );
}

export function DeleteMediaPage(used: UsedMedia): VNode {
  const { urls } = useSite();
  const isUsed = used.isProfilePhoto || used.notes.length > 0;
  return (
    <Dialog title="Delete this file?">
      <p class="app">
        <Thumbnail file={used.file} /> {used.file.name}
      </p>
      <p class={isUsed ? 'notice error' : undefined}>
        {isUsed && 'Warning: this file is in use, and would be missing there. '}
        <Uses {...used} />
      </p>
      <Form action={`/admin/media/${used.file.id}/delete`} class="actions">
        <button type="submit" class="primary">
          {isUsed ? 'Delete anyway' : 'Delete'}
        </button>
        <a href={urls.to('/admin/media')}>Cancel</a>
      </Form>
    </Dialog>
  );
}

function Thumbnail({ file }: { file: Media }): VNode {
  const { urls } = useSite();
  const kind = kindOf(file) ?? 'file';
  return (
    <span class="thumbnail">
      {kind === 'photo' ? <img src={urls.media(file.copies[0] ?? file)} alt="" loading="lazy" /> : kind}
    </span>
  );
}

function Uses({ notes, isProfilePhoto }: UsedMedia): VNode {
  const { urls } = useSite();
  const uses = [
    ...(isProfilePhoto ? ['your profile'] : []),
    ...notes.map((note) =>
      note.deleted ? (
        `${headlineOf(note, 40)} (deleted)`
      ) : (
        <a href={urls.note(note)}>{headlineOf(note, 40)}</a>
      ),
    ),
  ];
  return uses.length > 0 ? (
    <>Used in {uses.map((use, i) => [i > 0 && ', ', use])}</>
  ) : (
    <>Not used in any post</>
  );
}
