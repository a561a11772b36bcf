import type { Page, Tag } from '#core/notes';
import type { VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { FeedLinks, PageHead } from '../parts/page-head.js';
import { useSite } from '../site-context.js';
import { NoteList } from './note-list.js';

export function TagsPage({ tags }: { tags: (Tag & { count: number })[] }): VNode {
  const { urls } = useSite();
  return (
    <Layout title="Tags" head={<PageHead url={urls.to('/tags')} title="Tags" />}>
      <h1>Tags</h1>
      <ul class="index">
        {tags.map(({ key, name, count }) => (
          <li>
            <a href={urls.tag(key)} dir="auto">
              {name}
            </a>{' '}
            <small>{count}</small>
          </li>
        ))}
      </ul>
      {tags.length === 0 && <p class="empty">No note has a tag yet.</p>}
    </Layout>
  );
}

export function TagPage({ tag, page, url }: { tag: Tag; page: Page; url: string }): VNode {
  const { urls, settings } = useSite();
  const title = `#${tag.name}`;
  const head = [
    <PageHead url={url} title={title} />,
    <FeedLinks base={urls.tag(tag.key, '/')} title={`${settings.name}: ${title}`} />,
  ];
  return (
    <Layout title={title} head={head}>
      <header class="heading">
        <h1 dir="auto">{title}</h1>
        <a href={urls.tag(tag.key, '/feed.xml')}>Follow this tag</a>
      </header>
      <NoteList page={page} path={`/tag/${encodeURIComponent(tag.key)}`} name={title} />
    </Layout>
  );
}
