import type { Page, Tag } from '#core/notes';
import type { VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { FeedLinks, PageHead } from '../parts/page-head.js';
import { useSite } from '../site-context.js';
import { NoteList } from './note-list.js';

export function TagsPage({ tags }: { tags: (Tag & { count: number })[] }): VNode {
  const { urls, strings } = useSite();
  const title = strings.menu.tags;
  return (
    <Layout title={title} head={<PageHead url={urls.to('/tags')} title={title} />}>
      <h1>{title}</h1>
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
      {tags.length === 0 && <p class="empty">{strings.lists.noTags}</p>}
    </Layout>
  );
}

export function TagPage({ tag, page, url }: { tag: Tag; page: Page; url: string }): VNode {
  const { urls, settings, strings } = useSite();
  const title = `#${tag.name}`;
  const head = [
    <PageHead url={url} title={title} />,
    <FeedLinks base={urls.tag(tag.key, '/')} title={`${settings.name}: ${title}`} />,
  ];
  return (
    <Layout title={title} head={head}>
      <header class="heading">
        <h1 dir="auto">{title}</h1>
        <a href={urls.tag(tag.key, '/feed.xml')}>{strings.lists.followTag}</a>
      </header>
      <NoteList page={page} path={`/tag/${encodeURIComponent(tag.key)}`} name={title} />
    </Layout>
  );
}
