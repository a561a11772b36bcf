import type { Page } from '#core/notes';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

interface PagerProps {
  page: Page;
  path: string;
  query?: Record<string, string | undefined>;
}

export function Pager({ page: { newer, older }, path, query }: PagerProps): VNode | null {
  const { urls, strings } = useSite();
  const { lists } = strings;
  if (!newer && !older) return null;
  return (
    <nav class="pager" aria-label={lists.morePosts}>
      {newer && (
        <a rel="prev" href={urls.to(path, { ...query, after: newer })}>
          {query?.q ? lists.previous : lists.newer}
        </a>
      )}
      {older && (
        <a rel="next" href={urls.to(path, { ...query, before: older })}>
          {query?.q ? lists.next : lists.older}
        </a>
      )}
    </nav>
  );
}
