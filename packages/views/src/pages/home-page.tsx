import type { Page } from '#core/notes';
import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { shortUrl } from '../entry/reference.js';
import { Layout } from '../parts/layout.js';
import { PageHead } from '../parts/page-head.js';
import { Replaceable } from '../parts/replaceable.js';
import { useSite } from '../site-context.js';
import { NoteList } from './note-list.js';

export function HomePage({ page, url }: { page: Page; url: string }): VNode {
  const site = useSite();
  const { settings, urls, author, links } = site;
  const profiles = links.filter(({ rel }) => rel === 'me');
  return (
    <Layout head={<PageHead url={url} description={settings.description} />}>
      <Replaceable name="intro" props={{}}>
        <header class="intro h-card">
          {author.photo && (
            <img class="u-photo" src={smallCopyOf(site, author.photo)} alt="" width={80} height={80} />
          )}
          <div>
            <h1>
              <a class="p-name u-url u-uid" href={urls.home} dir="auto">
                {author.name}
              </a>
            </h1>
            <p class="p-note" dir="auto">
              {author.bio ?? settings.description}
            </p>
            {profiles.length > 0 && (
              <p class="profiles">
                {profiles.map(({ href }) => (
                  <a rel="me" href={href}>
                    {shortUrl(href)}
                  </a>
                ))}
              </p>
            )}
          </div>
        </header>
      </Replaceable>
      <NoteList page={page} path="/" name={settings.name} />
      {page.notes.length === 0 && (
        <p class="empty">
          Nothing here yet. If this site is yours,{' '}
          <a href={urls.to('/admin/new')} rel="nofollow">
            write a note
          </a>
          .
        </p>
      )}
    </Layout>
  );
}
