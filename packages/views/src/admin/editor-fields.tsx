import type { EditorValues } from '#core/editor';
import { VISIBILITIES } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Field } from './controls.js';

const VISIBILITY_LABELS = {
  public: 'Public',
  unlisted: 'Unlisted: by link only',
  private: 'Private: only you',
};

interface SettingsProps {
  values: EditorValues;
  isPage: boolean;
  tags?: string[];
  targets: { uid: string; name: string }[];
}

/** The fields below the text. A page has only some of them. */
export function PostSettings({ values, isPage, tags = [], targets }: SettingsProps): VNode {
  const { settings } = useSite();
  return (
    <div class="post-settings">
      {!isPage && <TagField value={values.tags} tags={tags} />}
      <Field label="Summary">
        <input
          type="text"
          name="summary"
          value={values.summary}
          placeholder="A line for lists and link previews"
          dir="auto"
        />
      </Field>
      <div class="fields">
        <Field label="Visibility">
          <select name="visibility">
            {VISIBILITIES.map((value) => (
              <option value={value} selected={value === values.visibility}>
                {VISIBILITY_LABELS[value]}
              </option>
            ))}
          </select>
        </Field>
        {!isPage && (
          <Field label={`Date (${settings.timeZone}), if not now`}>
            <input type="datetime-local" name="published" value={values.published} />
          </Field>
        )}
      </div>
      <Field label="Address">
        <input
          type="text"
          name="slug"
          value={values.slug}
          placeholder="Made from the title when you publish"
          autocapitalize="none"
          spellcheck={false}
        />
      </Field>
      {!isPage && <Choices values={values} targets={targets} />}
    </div>
  );
}

function TagField({ value, tags }: { value: string; tags: string[] }): VNode {
  return (
    <>
      <Field label="Tags, with commas between">
        <input type="text" name="tags" value={value} list="known-tags" autocapitalize="none" dir="auto" />
      </Field>
      <datalist id="known-tags">
        {tags.map((tag) => (
          <option value={tag} />
        ))}
      </datalist>
      <div class="suggestions" role="group" aria-label="Suggestions" hidden />
    </>
  );
}

function Choices({ values, targets }: Pick<SettingsProps, 'values' | 'targets'>): VNode {
  return (
    <>
      <input type="hidden" name="has-pinned" value="yes" />
      <label class="choice">
        <input type="checkbox" name="pinned" value="yes" checked={values.pinned !== ''} /> Pin to the top of
        the home page
      </label>
      {targets.map(({ uid, name }) => (
        <label class="choice">
          <input type="checkbox" name="syndicate-to" value={uid} checked={values.syndicateTo.includes(uid)} />{' '}
          Also post to {name}
        </label>
      ))}
    </>
  );
}

/** The secret link, or the button that makes one. */
export function SecretLinkFields({ url }: { url?: string }): VNode {
  if (!url) {
    return (
      <p class="share-offer">
        <button type="submit" name="do" value="share">
          Make a secret link
        </button>
        <span class="hint">It shows this to a friend before you publish.</span>
      </p>
    );
  }
  return (
    <div class="secret-link" id="secret-link">
      <p class="hint">Anyone who has this secret link can read what you have saved.</p>
      <a href={url} target="_blank" rel="noopener noreferrer">
        {url}
      </a>
      <p>
        <button type="button" class="copy-link" hidden>
          Copy link
        </button>
        <button type="submit" name="do" value="unshare">
          Revoke link
        </button>
      </p>
    </div>
  );
}
