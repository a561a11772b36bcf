import { isTag, tagsOf, type Note } from '#core/notes';
import { valuesOf } from '#core/properties';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';
import { useSite } from '../site-context.js';
import { smallCopyOf } from './attachments.js';
import { Reference } from './reference.js';

export function Byline({ note, alone = false }: { note: Note; alone?: boolean }): VNode {
  const site = useSite();
  const { urls, author } = site;
  const people = valuesOf(note.properties, 'category').filter((value) => !isTag(value));
  const copies = valuesOf(note.properties, 'syndication');
  return (
    <footer class="byline">
      <a class="p-author h-card" href={urls.home} hidden={!alone}>
        {author.photo && alone && <img src={smallCopyOf(site, author.photo)} alt="" width={24} height={24} />}
        {author.name}
      </a>
      <a class="u-url" href={urls.note(note)}>
        <LocalTime class="dt-published" time={note.published} />
      </a>
      {alone && note.updated && (
        <span>
          Updated <LocalTime class="dt-updated" time={note.updated} />
        </span>
      )}
      {tagsOf(note).map(({ key, name }) => (
        <a class="p-category tag" href={urls.tag(key)} dir="auto">
          {name}
        </a>
      ))}
      {people.map((value) => (
        <Reference property="category" value={value} />
      ))}
      {copies.map((value) => (
        <span>
          Also on <Reference property="syndication" value={value} hostOnly />
        </span>
      ))}
    </footer>
  );
}
