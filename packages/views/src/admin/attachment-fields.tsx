import type { Media } from '#core/media';
import type { Attachment } from '#core/notes';
import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { useSite } from '../site-context.js';
import { Field } from './controls.js';

export const LOCATION_WARNING =
  'Photos lose their location on upload. Video and audio are kept as sent, and a video may hold its location.';

export function AttachmentFields({
  attachments,
  files,
}: {
  attachments: Attachment[];
  files: Map<string, Media>;
}): VNode {
  const site = { ...useSite(), media: files };
  return (
    <div class="attach" data-upload={site.urls.to('/admin/media')}>
      <input type="hidden" name="has-attachments" value="yes" />
      <ul class="rows">
        {attachments.map((attachment) => (
          <AttachmentRow {...attachment} thumbnail={smallCopyOf(site, attachment.url)} />
        ))}
      </ul>
      <template>
        <AttachmentRow kind="photo" url="" alt="" />
      </template>
      <div class="fields">
        <Field label="Attach photos, video or audio">
          <input type="file" name="file" multiple accept="image/*,.heic,video/*,audio/*" />
        </Field>
        <Field label="Alt text for the new files">
          <input type="text" name="file-alt" />
        </Field>
      </div>
      <p class="hint">{LOCATION_WARNING}</p>
    </div>
  );
}

function AttachmentRow({ kind, url, alt, thumbnail }: Attachment & { thumbnail?: string }): VNode {
  return (
    <li>
      <span class="thumbnail">{kind === 'photo' && thumbnail ? <img src={thumbnail} alt="" /> : kind}</span>
      <div>
        <input type="hidden" name="kind" value={kind} />
        <input type="hidden" name="url" value={url} />
        <input
          type="text"
          name="alt"
          value={alt}
          aria-label="Alt text"
          placeholder="Describe it"
          dir="auto"
        />
      </div>
      <label class="choice">
        <input type="checkbox" name="remove" value={url} /> Remove
      </label>
    </li>
  );
}
