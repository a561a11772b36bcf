import type { Page } from '#core/notes/note-reader';
import type { VNode } from 'preact';
import { Entry } from '../views/entry.js';
import { Layout } from '../views/layout.js';
import { useSite } from '../views/site-context.js';

export function HomePage({ notes, older, newer }: Page): VNode {
  const { settings, urls, author } = useSite();
  return (
    <Layout>
      <header class="intro h-card">
        <h1>
          <a class="p-name u-url u-uid" href={urls.home}>
            {author.name}
          </a>
        </h1>
        <p class="p-note">{settings.description}</p>
      </header>
      <div class="h-feed">
        <data class="p-name" value={settings.name} />
        {notes.map((note) => (
          <Entry note={note} />
        ))}
      </div>
      <nav class="pager" aria-label="Pages">
        {newer && (
          <a rel="prev" href={urls.to('/', { after: newer })}>
            Newer
          </a>
        )}
        {older && (
          <a rel="next" href={urls.to('/', { before: older })}>
            Older
          </a>
        )}
      </nav>
    </Layout>
  );
}
