import { headingOf, postTypeOf, titleOf, withoutHiddenPlace, type Note } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { excerpt, openingText, renderContent } from '#core/rendering';
import type { ComponentChildren, VNode } from 'preact';
import { highlightCode } from '../parts/highlight-code.js';
import { Replaceable } from '../parts/replaceable.js';
import { useSite, type SiteInfo } from '../site-context.js';
import { Attachments, imageAttributes } from './attachments.js';
import { Byline } from './byline.js';
import { Details } from './details.js';
import { Responses } from './responses.js';

// Lists show longer notes as their opening, which keeps the home page light.
const MAX_LISTED_LENGTH = 2500;

/** A note of any type, in a list or `alone` on its page. */
export function Entry({
  note,
  alone = false,
  children,
}: {
  note: Note;
  alone?: boolean;
  children?: ComponentChildren;
}): VNode {
  const site = useSite();
  const [url, title] = [site.urls.note(note), headingOf(note)];
  const summary = textOf(valuesOf(note.properties, 'summary')[0]);
  const opening =
    !alone && note.content.length > MAX_LISTED_LENGTH
      ? (summary ?? excerpt(openingText(note), 320))
      : undefined;
  return (
    <Replaceable name="entry" props={{ note: withoutHiddenPlace(note), url, alone }}>
      <article class={`entry is-${postTypeOf(note)} ${note.type}`}>
        <Responses note={note} />
        {title && alone && (
          <h1 class="p-name" dir="auto">
            {title}
          </h1>
        )}
        {title && !alone && (
          <h2 class="p-name" dir="auto">
            <a href={url}>{title}</a>
          </h2>
        )}
        {!title && titleOf(note) && <data class="p-name" value={titleOf(note)} />}
        <Details note={note} />
        {(opening ?? summary) && (
          <p class="p-summary prose" dir="auto">
            {opening ?? summary}
          </p>
        )}
        {opening !== undefined && (
          <p>
            <a href={url}>Keep reading</a>
          </p>
        )}
        {opening === undefined && note.content && (
          <div
            class="e-content prose"
            dir="auto"
            dangerouslySetInnerHTML={{ __html: pageHtml(site, note, url, title && !alone ? 3 : 2) }}
          />
        )}
        <Attachments note={note} />
        <Byline note={note} alone={alone} />
        {children}
      </article>
    </Replaceable>
  );
}

export function pageHtml(
  site: SiteInfo,
  note: Pick<Note, 'content' | 'format'>,
  url: string,
  topHeading = 2,
): string {
  return renderContent(note, url, {
    topHeading,
    image: (src) => imageAttributes(site, src),
    code: highlightCode,
  });
}
