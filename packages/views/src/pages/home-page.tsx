import type { Note, Page } from '#core/notes';
import type { VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { PageHead } from '../parts/page-head.js';
import { useSite } from '../site-context.js';
import { Intro } from './intro.js';
import { NoteList } from './note-list.js';

export function HomePage({ page, url, pinned = [] }: { page: Page; url: string; pinned?: Note[] }): VNode {
  const { settings, urls, strings, isStatic } = useSite();
  const isEmpty = page.notes.length + pinned.length === 0 && !page.newer;
  return (
    <Layout head={<PageHead url={url} description={settings.description} />}>
      <Intro />
      <NoteList page={page} pinned={pinned} path="/" name={settings.name} />
      {isEmpty && (
        <p class="empty">
          {strings.lists.noPosts}{' '}
          {!isStatic && (
            <a href={urls.to('/admin/new')} rel="nofollow">
              {strings.lists.writeFirst}
            </a>
          )}
        </p>
      )}
    </Layout>
  );
}
