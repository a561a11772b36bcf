import type { VNode } from 'preact';

const MEANINGS = new Map([
  ['create', 'publish posts and upload files'],
  ['draft', 'write drafts'],
  ['update', 'edit any post, and see private ones'],
  ['delete', 'delete posts and bring them back'],
  ['undelete', 'bring deleted posts back'],
  ['media', 'upload files'],
  ['post', 'publish and edit posts, and see private ones'],
  ['profile', 'see your name and photo'],
]);

export function ScopeChoices({ scopes, ticked }: { scopes: readonly string[]; ticked: string[] }): VNode {
  return (
    <fieldset>
      <legend>It may</legend>
      {scopes.map((scope) => (
        <label class="choice">
          <input type="checkbox" name="scope" value={scope} checked={ticked.includes(scope)} />
          <span>
            <code>{scope}</code> {MEANINGS.get(scope) ?? 'has no meaning on this site'}
          </span>
        </label>
      ))}
    </fieldset>
  );
}
