import { headingOf, postTypeOf, RESPONSE_PROPERTIES, targetOf, type Note } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { excerpt } from '#core/rendering';
import type { Citation } from '#webmention';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { lookUp } from '../strings/catalogue.js';
import { Reference, shortUrl } from './reference.js';

/** These take one line. A reply or a repost makes little sense without a quotation of the other page. */
const COMPACT = ['like-of', 'bookmark-of'];

/** The title of a bookmark. It names the other page, so it is the text of the link and no heading. */
export function bookmarkTitleOf(note: Note): string | undefined {
  const [target, other] = valuesOf(note.properties, 'bookmark-of');
  const isOneAddress = typeof target === 'string' && other === undefined;
  return isOneAddress && postTypeOf(note) === 'bookmark' ? headingOf(note) : undefined;
}

/** What a reply, RSVP, like, repost or bookmark points at. */
export function Responses({ note }: { note: Note }): VNode {
  const { strings } = useSite();
  const rsvp = textOf(valuesOf(note.properties, 'rsvp')[0]);
  const answer = rsvp && (
    <data class="p-rsvp" value={rsvp}>
      {lookUp(strings.ownAnswers, rsvp.toLowerCase()) ?? rsvp}
    </data>
  );
  const lines = RESPONSE_PROPERTIES.flatMap((property) =>
    valuesOf(note.properties, property).map((value) => (
      <div class={`context ${property}`}>
        {(property === 'in-reply-to' && answer) || strings.verbs[property]}{' '}
        <Target property={property} value={value} ownTitle={bookmarkTitleOf(note)} />
      </div>
    )),
  );
  if (lines.length > 0 || !answer) return <>{lines}</>;
  return (
    <div class="context">
      {answer} {strings.post.anEvent}
    </div>
  );
}

/** An app's own h-cite stands as it was sent; a bare URL gets what was read there. */
function Target({
  property,
  value,
  ownTitle,
}: {
  property: string;
  value: unknown;
  ownTitle?: string;
}): VNode {
  const url = typeof value === 'string' ? targetOf(value) : undefined;
  const citation = useSite().citations?.get(url ?? '');
  const title = ownTitle ?? citation?.title ?? citation?.excerpt;
  if (url && title && COMPACT.includes(property)) {
    return (
      <TitledLink
        property={property}
        url={citation?.url ?? url}
        title={ownTitle ?? excerpt(title, 120)}
        citation={citation}
      />
    );
  }
  if (!citation || COMPACT.includes(property)) return <Reference property={property} value={value} />;
  return <Quotation property={property} citation={citation} />;
}

interface TitledLinkProps {
  property: string;
  url: string;
  title: string;
  citation?: Citation;
}

function TitledLink({ property, url, title, citation }: TitledLinkProps): VNode {
  // A page without an author has its host as the author's name.
  const hasAuthor = citation && !url.includes(citation.author.name);
  return (
    <span class={citation && `u-${property} h-cite`}>
      <a class={citation ? 'u-url p-name' : `u-${property}`} href={url} dir="auto">
        {title}
      </a>{' '}
      <small>
        {hasAuthor && [<Author citation={citation} />, ' · ']}
        {shortUrl(new URL(url).origin)}
      </small>
    </span>
  );
}

function Quotation({ property, citation }: { property: string; citation: Citation }): VNode {
  const { url, title, excerpt: text } = citation;
  return (
    <>
      <a href={url}>{shortUrl(url)}</a>
      <blockquote class={`citation u-${property} h-cite`}>
        <data class="u-url" value={url} />
        {title && (
          <p class="p-name" dir="auto">
            {title}
          </p>
        )}
        {text && (
          <p class="p-content" dir="auto">
            {text}
          </p>
        )}
        <p>
          — <Author citation={citation} />
        </p>
      </blockquote>
    </>
  );
}

function Author({ citation: { author } }: { citation: Citation }): VNode {
  if (!author.url) return <bdi class="p-author">{author.name}</bdi>;
  return (
    <a class="p-author h-card" href={author.url} dir="auto">
      {author.name}
    </a>
  );
}
