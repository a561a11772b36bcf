import type { Media } from '#core/media';
import type { Attachment } from '#core/notes';
import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { useSite } from '../site-context.js';
import { Field } from './controls.js';
import { Icon } from './editor-toolbar.js';

export const LOCATION_WARNING =
  'Photos lose their location on upload. Video and audio are kept as sent, and a video may hold its location.';

const MOVES = { up: 'm6 15 6-6 6 6', down: 'm6 9 6 6 6-6' };

interface AttachmentFieldsProps {
  /** The path that the form is sent to. */
  action: string;
  attachments: Attachment[];
  files?: Map<string, Media>;
}

export function AttachmentFields({ action, attachments, files }: AttachmentFieldsProps): VNode {
  const site = { ...useSite(), media: files };
  const comeBackTo = `${site.urls.to(action)}#attachments`;
  return (
    <div class="attach" id="attachments">
      <input type="hidden" name="has-attachments" value="yes" />
      <ul class="attached">
        {attachments.map((attachment) => (
          <AttachmentRow
            {...attachment}
            thumbnail={smallCopyOf(site, attachment.url)}
            comeBackTo={comeBackTo}
          />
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

interface RowProps extends Attachment {
  thumbnail?: string;
  /** Where a move leads without JavaScript. */
  comeBackTo?: string;
}

function AttachmentRow({ kind, url, alt, thumbnail, comeBackTo }: RowProps): VNode {
  return (
    <li>
      <span class="thumbnail">{kind === 'photo' && thumbnail ? <img src={thumbnail} alt="" /> : kind}</span>
      <input type="hidden" name="kind" value={kind} />
      <input type="hidden" name="url" value={url} />
      <input type="text" name="alt" value={alt} aria-label="Alt text" placeholder="Describe it" dir="auto" />
      <div>
        {Object.entries(MOVES).map(([move, icon]) => (
          <button
            type="submit"
            name="do"
            value={`${move} ${url}`}
            formaction={comeBackTo}
            data-move={move}
            aria-label={`Move ${move}`}
          >
            <Icon path={icon} />
          </button>
        ))}
        <label class="choice">
          <input type="checkbox" name="remove" value={url} /> Remove
        </label>
      </div>
    </li>
  );
}
