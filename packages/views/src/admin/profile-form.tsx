import type { Profile } from '#core/profile';
import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { useSite, type SiteInfo } from '../site-context.js';
import { Field, Form, Script } from './controls.js';
import { PhotoField, TextField } from './site-fields.js';

/** The owner's name as a field holds it: empty while there is only the placeholder. */
export function chosenName({ author, strings }: SiteInfo): string {
  return author.name === strings.defaults.author ? '' : author.name;
}

/** `typed` is what the form held when it failed. */
export function ProfileForm({ typed }: { typed?: Partial<Profile> }): VNode {
  const site = useSite();
  const { author, settings } = site;
  return (
    <Form action="/admin/settings/profile" enctype="multipart/form-data" data-keep-typed="">
      <div class="fields">
        <TextField
          label="Name"
          name="name"
          value={typed?.name ?? chosenName(site)}
          autocomplete="name"
          fixedBy={settings.author && 'SITE_AUTHOR'}
        />
        <PhotoField />
      </div>
      {author.photo && (
        <div class="app">
          <img
            class="portrait"
            src={smallCopyOf(site, author.photo)}
            alt="You, as readers see you"
            width={64}
            height={64}
          />
          <label class="choice">
            <input type="checkbox" name="photo" value="" /> Remove this photo
          </label>
        </div>
      )}
      <Field label="Bio, in Markdown">
        <textarea name="bio" rows={3} dir="auto">
          {typed?.bio ?? author.bio}
        </textarea>
      </Field>
      <button type="submit" class="primary">
        Save profile
      </button>
      <Script name="keep-typed.js" />
    </Form>
  );
}
