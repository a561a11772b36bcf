import { headingOf, leadOf, postTypeOf, titleOf, withoutHiddenPlace, type Note } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { excerpt } from '#core/rendering';
import type { ComponentChildren, VNode } from 'preact';
import { Replaceable } from '../parts/replaceable.js';
import { isListedWhole } from '../rendering/note-renderer.js';
import { renderingFor, useSite } from '../site-context.js';
import { Attachments } from './attachments.js';
import { Byline, Permalink } from './byline.js';
import { Details } from './details.js';
import { bookmarkTitleOf, Responses } from './responses.js';

interface EntryProps {
  note: Note;
  alone?: boolean;
  /** It stands at the top of the home page. */
  isPinned?: boolean;
  children?: ComponentChildren;
}

/** A note of any type, in a list or `alone` on its page. */
export function Entry({ note, alone = false, isPinned, children }: EntryProps): VNode {
  const { urls, strings } = useSite();
  const url = urls.note(note);
  const isDateAbove = !note.page && shownTitleOf(note) !== undefined;
  return (
    <Replaceable name="entry" props={{ note: withoutHiddenPlace(note), url, alone }}>
      <article class={`entry is-${postTypeOf(note)} ${note.type}`}>
        {isPinned && <p class="pinned">{strings.lists.pinned}</p>}
        <Responses note={note} />
        <Title note={note} alone={alone} />
        {isDateAbove && (
          <p class="dateline">
            <Permalink note={note} />
          </p>
        )}
        <Details note={note} />
        {alone || isListedWhole(note) ? <WholeText note={note} alone={alone} /> : <Teaser note={note} />}
        <Attachments note={note} />
        <Byline note={note} alone={alone} isDateAbove={isDateAbove} />
        {children}
      </article>
    </Replaceable>
  );
}

/** The title that stands as the entry's heading. */
export function shownTitleOf(note: Note): string | undefined {
  return bookmarkTitleOf(note) ? undefined : headingOf(note);
}

function Title({ note, alone }: EntryProps): VNode | null {
  const site = useSite();
  const title = shownTitleOf(note);
  if (!title) return titleOf(note) ? <data class="p-name" value={titleOf(note)} /> : null;
  const Heading = alone ? 'h1' : 'h2';
  return (
    <Heading class="p-name" dir="auto" id={alone ? renderingFor(site, note).titleId : undefined}>
      {alone ? title : <a href={site.urls.note(note)}>{title}</a>}
    </Heading>
  );
}

function WholeText({ note, alone }: EntryProps): VNode {
  const site = useSite();
  const { page, listed = '' } = renderingFor(site, note);
  const html = alone ? page : listed;
  return (
    <>
      <Summary text={summaryOf(note)} />
      {note.content && <div class="e-content prose" dir="auto" dangerouslySetInnerHTML={{ __html: html }} />}
      {html.includes('<a class="video-player"') && (
        <script type="module" src={site.assets.href('video.js')} />
      )}
    </>
  );
}

/** Stands for a note that is too long to be shown here. */
export function Teaser({ note }: { note: Note }): VNode {
  const { urls, strings } = useSite();
  return (
    <>
      <Summary text={summaryOf(note) ?? excerpt(leadOf(note), 320)} />
      <p>
        <a href={urls.note(note)}>{strings.lists.keepReading}</a>
      </p>
    </>
  );
}

function Summary({ text }: { text?: string }): VNode | null {
  if (!text) return null;
  return (
    <p class="p-summary prose" dir="auto">
      {text}
    </p>
  );
}

export function summaryOf({ properties }: Note): string | undefined {
  return textOf(valuesOf(properties, 'summary')[0]);
}
