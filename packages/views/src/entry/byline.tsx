import { isTag, publishedAt, tagsOf, type Note } from '#core/notes';
import { valuesOf } from '#core/properties';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';
import { useSite } from '../site-context.js';
import { smallCopyOf } from './attachments.js';
import { Reference } from './reference.js';

interface BylineProps {
  note: Note;
  alone?: boolean;
  /** The date stands under the title instead. */
  isDateAbove?: boolean;
}

/** The note's address, shown as its date. A page has no date. */
export function Permalink({ note }: { note: Note }): VNode {
  const url = useSite().urls.note(note);
  if (note.page) return <data class="u-url" value={url} />;
  return (
    <a class="u-url" href={url}>
      <LocalTime class="dt-published" time={note.published} />
    </a>
  );
}

export function Byline({ note, alone = false, isDateAbove }: BylineProps): VNode {
  const site = useSite();
  const { urls, author, strings } = site;
  const isUpdated = !note.page && Date.parse(note.updated ?? '') >= publishedAt(note);
  const people = valuesOf(note.properties, 'category').filter((value) => !isTag(value));
  const copies = valuesOf(note.properties, 'syndication');
  return (
    <footer class="byline">
      <a class="p-author h-card" href={urls.home} hidden={!alone || note.page}>
        {author.photo && alone && <img src={smallCopyOf(site, author.photo)} alt="" width={24} height={24} />}
        {author.name}
      </a>
      {!isDateAbove && <Permalink note={note} />}
      {alone && isUpdated && note.updated && (
        <span>
          {strings.post.updated} <LocalTime class="dt-updated" time={note.updated} />
        </span>
      )}
      {(note.page ? [] : tagsOf(note)).map(({ key, name }) => (
        <a class="p-category tag" href={urls.tag(key)} dir="auto">
          {name}
        </a>
      ))}
      {people.map((value) => (
        <Reference property="category" value={value} />
      ))}
      {copies.map((value) => (
        <span>
          {strings.post.alsoOn} <Reference property="syndication" value={value} hostOnly />
        </span>
      ))}
    </footer>
  );
}
