import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { en } from '../strings/en.js';

export function SearchForm({
  path = '/search',
  query,
  show,
}: {
  path?: string;
  query?: string;
  show?: string;
}): VNode | null {
  const { urls, isStatic, strings } = useSite();
  const words = (path.startsWith('/admin') ? en : strings).search;
  if (isStatic) return null;
  return (
    <form class="search" role="search" action={urls.to(path)}>
      {show && <input type="hidden" name="show" value={show} />}
      <input type="search" name="q" value={query} aria-label={words.field} dir="auto" />
      <button type="submit">{words.button}</button>
    </form>
  );
}
