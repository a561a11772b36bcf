import { attachmentsOf, headlineOf, type Note, type Page } from '#core/notes';
import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { Layout } from '../parts/layout.js';
import { PageHead } from '../parts/page-head.js';
import { Pager } from '../parts/pager.js';
import { useSite } from '../site-context.js';

/** The pictures of photo posts as a grid. Each leads to its post. */
export function PhotosPage({ page, url }: { page: Page; url: string }): VNode {
  const { strings } = useSite();
  const title = strings.menu.photos;
  return (
    <Layout title={title} head={<PageHead url={url} title={title} />}>
      <h1>{title}</h1>
      <div class="photos h-feed">
        <data class="p-name" value={title} />
        {page.notes.map((note) => (
          <Thumbnails note={note} />
        ))}
      </div>
      {page.notes.length === 0 && <p class="empty">{strings.lists.noPhotos}</p>}
      <Pager page={page} path="/photos" />
    </Layout>
  );
}

function Thumbnails({ note }: { note: Note }): VNode {
  const site = useSite();
  const photos = attachmentsOf(note, site.urls.home).filter(({ kind }) => kind === 'photo');
  return (
    <div class="h-entry">
      <data class="dt-published" value={note.published} />
      {photos.map(({ url, alt }) => (
        <a class="u-url" href={site.urls.note(note)}>
          <img
            class="u-photo"
            src={smallCopyOf(site, url)}
            alt={alt || headlineOf(note, 70, site.strings.postTypes)}
            loading="lazy"
          />
        </a>
      ))}
    </div>
  );
}
