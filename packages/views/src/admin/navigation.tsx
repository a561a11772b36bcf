import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

/** The admin's sections, each with its pages as paths by label. A section leads to its first page. */
const SECTIONS: Record<string, Record<string, string>> = {
  Write: { Write: '/admin/new' },
  Posts: { Posts: '/admin' },
  Media: { Media: '/admin/media' },
  Inbox: { Inbox: '/admin/mentions', People: '/admin/people', Fediverse: '/admin/fediverse' },
  Settings: {
    Account: '/admin/settings',
    Site: '/admin/site',
    Tags: '/admin/tags',
    Data: '/admin/data',
    Queue: '/admin/queue',
  },
};

export function AdminSections(): VNode {
  const { urls, unread = 0 } = useSite();
  const here = usePagePath();
  return (
    <nav class="sections" aria-label="Admin">
      {Object.entries(SECTIONS).map(([label, pages]) => {
        const paths = Object.values(pages);
        return (
          <a href={urls.to(paths[0] ?? '')} aria-current={paths.includes(here) ? 'true' : undefined}>
            {label}
            {label === 'Inbox' &&
              unread > 0 && [' ', <span class="count">{unread > 99 ? '99+' : unread}</span>]}
          </a>
        );
      })}
    </nav>
  );
}

/** The pages of the current section, if it has several. */
export function SectionPages(): VNode | null {
  const { urls } = useSite();
  const here = usePagePath();
  const [section, pages = {}] =
    Object.entries(SECTIONS).find(([, all]) => Object.values(all).includes(here)) ?? [];
  if (Object.keys(pages).length < 2) return null;
  return (
    <nav class="filters" aria-label={section}>
      {Object.entries(pages).map(([label, path]) => (
        <a href={urls.to(path)} aria-current={path === here ? 'page' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}

/** A form that fails is answered at its own address, which lies below its page's. */
function usePagePath(): string {
  const { path = '' } = useSite();
  return path.split('/').slice(0, 3).join('/');
}
