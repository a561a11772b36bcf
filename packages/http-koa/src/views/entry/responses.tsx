import type { Note } from '#core/notes/note';
import { RESPONSE_PROPERTIES } from '#core/notes/post-type';
import { textOf, valuesOf } from '#core/notes/properties';
import type { VNode } from 'preact';
import { Reference } from './reference.js';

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
        <Reference property={property} value={value} />
      </div>
    )),
  );
  return <>{lines.length === 0 && answer ? <div class="context">{answer} an event</div> : lines}</>;
}
