import { toDateField, type EditorState } from '#core/editor';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { publishLabelOf } from './editor-words.js';

/** The bar that stays at the bottom of the screen, and says what saving will do. */
export function EditorBar({ values, basis, isLive, isUnsaved, now }: EditorState & { now: number }): VNode {
  const { settings } = useSite();
  const { visibility, published } = values;
  const isDate = /^\d{4}-\d\d-\d\dT\d\d:\d\d$/.test(published) && !Number.isNaN(Date.parse(published));
  const isAhead = isDate && published > toDateField(now, settings.timeZone);
  const scheduledFor = isAhead ? published : undefined;
  const isPublished = basis.was === 'published';
  return (
    <div class="editor-bar">
      <p class="save-state" role="status">
        {isUnsaved && 'Not saved yet'}
      </p>
      <button type="submit" name="status" value="draft">
        {isPublished ? 'Turn into a draft' : 'Save draft'}
      </button>
      {/* Without JavaScript, the stylesheet shows the other label when the visibility is changed. */}
      <button
        type="submit"
        name="status"
        value="published"
        class={visibility === 'private' ? 'primary was-private' : 'primary was-open'}
        data-other={publishLabelOf({
          visibility: visibility === 'private' ? 'public' : 'private',
          scheduledFor,
          isLive,
        })}
      >
        <span>{publishLabelOf({ visibility, scheduledFor, isLive })}</span>
      </button>
      {basis.page === undefined && (
        <noscript>
          <p class="hint">
            {isAhead
              ? 'An empty or past date publishes at once.'
              : 'A date in the future schedules it instead.'}
          </p>
        </noscript>
      )}
    </div>
  );
}
