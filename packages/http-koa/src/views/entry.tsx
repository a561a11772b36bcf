import { attachmentsOf } from '#core/notes/attachments';
import { titleOf, type Note } from '#core/notes/note';
import { tagsOf } from '#core/notes/tags';
import { renderContent } from '#core/rendering/render-content';
import type { VNode } from 'preact';
import { LocalTime } from './local-time.js';
import { useSite } from './site-context.js';

export function Entry({ note, alone }: { note: Note; alone?: boolean }): VNode {
  const { urls, author } = useSite();
  const [url, title] = [urls.note(note), titleOf(note)];
  return (
    <article class="entry h-entry">
      {title &&
        (alone ? (
          <h1 class="p-name">{title}</h1>
        ) : (
          <h2 class="p-name">
            <a href={url}>{title}</a>
          </h2>
        ))}
      <div
        class={title ? 'e-content' : 'e-content p-name'}
        dangerouslySetInnerHTML={{ __html: renderContent(note, url) }}
      />
      <Photos note={note} />
      <footer>
        <a class="p-author h-card" href={urls.home}>
          {author.name}
        </a>
        <a class="u-url" href={url}>
          <LocalTime class="dt-published" time={note.published} />
        </a>
        {tagsOf(note).map(({ name }) => (
          <span class="p-category">{name}</span>
        ))}
      </footer>
    </article>
  );
}

export function Photos({ note }: { note: Note }): VNode {
  const photos = attachmentsOf(note, useSite().urls.home).filter(({ kind }) => kind === 'photo');
  return (
    <>
      {photos.map(({ url, alt }) => (
        <img class="u-photo" src={url} alt={alt} loading="lazy" />
      ))}
    </>
  );
}
