import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

export function SearchForm({
  path = '/search',
  query,
  show,
}: {
  path?: string;
  query?: string;
  show?: string;
}): VNode | null {
  const { urls, isStatic } = useSite();
  if (isStatic) return null;
  return (
    <form class="search" role="search" action={urls.to(path)}>
      {show && <input type="hidden" name="show" value={show} />}
      <input type="search" name="q" value={query} aria-label="Words to find" dir="auto" />
      <button type="submit">Search</button>
    </form>
  );
}
