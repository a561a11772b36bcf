// Telling a page, such as About, from a post.
import { textAt, valueAt } from './fields.js';
import type { Post } from './generator.js';
import { dayIn, foldersOf, isPageName, nameOf } from './names.js';

/** Whether a post says that it is a page. */
export function isMarkedAsPage({ data }: Post): boolean {
  return ['layout', 'type'].some((key) => /(^|\/)(page|about)(\.\w+)?$/i.test(textAt(data, key) ?? ''));
}

/** For generators that have no notion of a page. `path` is below the folder of the site's texts. */
export function looksLikePage(post: Post, path: string): boolean {
  const folders = foldersOf(path).filter((folder) => folder !== nameOf(path));
  const isAtTop = folders.length === 0;
  if (dayIn(path)) return false;
  if (/^_?pages?$/.test(folders[0] ?? '')) return true;
  if (!post.date) return isAtTop || isMarkedAsPage(post) || isPageName(post.stem);
  const isInMenu = Boolean(valueAt(post.data, 'menu') ?? valueAt(post.data, 'eleventyNavigation'));
  return isAtTop && (isInMenu || isMarkedAsPage(post) || isPageName(post.stem));
}
