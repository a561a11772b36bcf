import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

/** The ways to reach the editor from other apps and pages. */
export function Shortcuts(): VNode {
  const editor = useSite().urls.to('/admin/new');
  const query = 'new URLSearchParams({url:location.href,title:document.title,text:getSelection()})';
  // A browser decodes a bookmarklet before it runs it.
  const bookmarklet = `javascript:void(location.href=${JSON.stringify(`${editor}?`).replaceAll('%', '%25')}+${query})`;
  return (
    <>
      <p>
        On a phone, choose “Add to Home Screen” or “Install” in the browser’s menu. On Android, your site then
        appears in the Share menu of other apps.
      </p>
      <p>
        To write about the page that you are reading, drag this bookmarklet to your bookmarks:{' '}
        <a href={bookmarklet}>Post this</a>
      </p>
      <details>
        <summary>If you cannot drag it</summary>
        <p>Bookmark any page, and put this in the place of the bookmark’s address:</p>
        <code class="secret">{bookmarklet}</code>
      </details>
    </>
  );
}
