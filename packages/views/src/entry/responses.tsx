import { RESPONSE_PROPERTIES, targetOf, type Note } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Reference, shortUrl } from './reference.js';

const VERBS = {
  'in-reply-to': 'In reply to',
  'like-of': 'Liked',
  'repost-of': 'Reposted',
  'bookmark-of': 'Bookmarked',
};
const ANSWERS = new Map([
  ['yes', 'Going to'],
  ['no', 'Not going to'],
  ['maybe', 'Maybe going to'],
  ['interested', 'Interested in'],
]);

/** What a reply, RSVP, like, repost or bookmark points at. */
export function Responses({ note }: { note: Note }): VNode {
  const rsvp = textOf(valuesOf(note.properties, 'rsvp')[0]);
  const answer = rsvp && (
    <data class="p-rsvp" value={rsvp}>
      {ANSWERS.get(rsvp.toLowerCase()) ?? rsvp}
    </data>
  );
  const lines = RESPONSE_PROPERTIES.flatMap((property) =>
    valuesOf(note.properties, property).map((value) => (
      <div class={`context ${property}`}>
        {(property === 'in-reply-to' && answer) || VERBS[property]}{' '}
        <Target property={property} value={value} />
      </div>
    )),
  );
  return <>{lines.length === 0 && answer ? <div class="context">{answer} an event</div> : lines}</>;
}

/** An app's own h-cite stands as it was sent; a bare URL gets what was read there. */
function Target({ property, value }: { property: string; value: unknown }): VNode {
  const citation = useSite().citations?.get(targetOf(value) ?? '');
  if (!citation || typeof value !== 'string') return <Reference property={property} value={value} />;
  const { url, title, excerpt, author } = citation;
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
        {excerpt && (
          <p class="p-content" dir="auto">
            {excerpt}
          </p>
        )}
        <p>
          —{' '}
          {author.url ? (
            <a class="p-author h-card" href={author.url} dir="auto">
              {author.name}
            </a>
          ) : (
            <bdi class="p-author">{author.name}</bdi>
          )}
        </p>
      </blockquote>
    </>
  );
}
