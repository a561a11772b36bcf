import { MAX_TAG_LENGTH, type TagInUse, type TagRename } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AdminLayout, Dialog, Field, Form, Notice, Rows } from './controls.js';

export function TagAdminPage({ tags }: { tags: TagInUse[] }): VNode {
  const { urls } = useSite();
  return (
    <AdminLayout title="Tags">
      <h1>Tags</h1>
      {tags.length > 0 && (
        <p class="hint">
          To merge two tags, give one the name of the other. The counts include drafts and deleted posts.
        </p>
      )}
      <Rows empty="No post has a tag yet.">
        {tags.map(({ key, name, count }) => (
          <li>
            <div>
              <bdi>{name}</bdi>
              <p class="hint">{postCount(count)}</p>
            </div>
            <a href={urls.to('/admin/tags/rename', { tag: key })} aria-label={`Rename ${name}`}>
              Rename…
            </a>
          </li>
        ))}
      </Rows>
    </AdminLayout>
  );
}

interface RenameTagProps {
  tag: TagInUse;
  /** All tags, to suggest. */
  tags: TagInUse[];
  /** A name that was refused, and why. */
  typed?: string;
  error?: string;
}

export function RenameTagPage({ tag, tags, typed = tag.name, error }: RenameTagProps): VNode {
  const others = tags.filter(({ key }) => key !== tag.key);
  return (
    <Dialog title="Rename a tag">
      <Notice error={error} />
      <p>
        <Name name={tag.name} /> is on {postCount(tag.count)}. Links to the tag and its feeds will lead to the
        new name.
      </p>
      <Form action="/admin/tags/rename">
        <input type="hidden" name="tag" value={tag.key} />
        <Field label="New name">
          <input
            type="text"
            name="name"
            value={typed}
            list="tags"
            maxLength={MAX_TAG_LENGTH}
            dir="auto"
            required
          />
        </Field>
        <datalist id="tags">
          {others.map(({ name }) => (
            <option value={name} />
          ))}
        </datalist>
        <Buttons label="Rename" />
      </Form>
    </Dialog>
  );
}

export function MergeTagsPage({ from, to }: TagRename): VNode {
  return (
    <Dialog title="Merge these tags?">
      <p>
        There is already a tag <Name name={to.name} />. It will take the place of <Name name={from.name} /> on{' '}
        {postCount(from.count)}. The two cannot be parted again.
      </p>
      <Form action="/admin/tags/merge">
        <input type="hidden" name="tag" value={from.key} />
        <input type="hidden" name="name" value={to.key} />
        <Buttons label="Merge" />
      </Form>
    </Dialog>
  );
}

function Buttons({ label }: { label: string }): VNode {
  return (
    <div class="actions">
      <button type="submit" class="primary">
        {label}
      </button>
      <a href={useSite().urls.to('/admin/tags')}>Cancel</a>
    </div>
  );
}

function Name({ name }: { name: string }): VNode {
  return <strong dir="auto">{name}</strong>;
}

function postCount(count: number): string {
  return count === 1 ? '1 post' : `${count} posts`;
}
