import { titleOf, type Note } from '#core/notes/note';
import { tagsOf } from '#core/notes/tags';
import { renderContent } from '#core/rendering/render-content';
import type { VNode } from 'preact';
import { Attachments, imageAttributes } from './attachments.js';
import { LocalTime } from './local-time.js';
import { useSite } from './site-context.js';

export function Entry({ note, alone }: { note: Note; alone?: boolean }): VNode {
  const site = useSite();
  const { urls, author } = site;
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
        dangerouslySetInnerHTML={{
          __html: renderContent(note, url, { image: (src) => imageAttributes(site, src) }),
        }}
      />
      <Attachments note={note} />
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
