import type { Page } from '#core/notes/note-reader';
import type { VNode } from 'preact';
import { Entry } from '../views/entry.js';
import { Layout } from '../views/layout.js';
import { Pager } from '../views/pager.js';
import { useSite } from '../views/site-context.js';

export function HomePage(page: Page): VNode {
  const { settings, urls, author } = useSite();
  return (
    <Layout>
      <header class="intro h-card">
        {author.photo && <img class="u-photo" src={author.photo} alt="" width={72} height={72} />}
        <h1>
          <a class="p-name u-url u-uid" href={urls.home}>
            {author.name}
          </a>
        </h1>
        <p class="p-note">{author.bio ?? settings.description}</p>
      </header>
      <div class="h-feed">
        <data class="p-name" value={settings.name} />
        {page.notes.map((note) => (
          <Entry note={note} />
        ))}
      </div>
      <Pager page={page} path="/" />
    </Layout>
  );
}
