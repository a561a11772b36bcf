import { attachmentOf, hidesPlace, type Note } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { parseTime } from '#core/time';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Photo } from './attachments.js';
import { Reference } from './reference.js';
import { Subjects } from './subjects.js';

/** When, where and about what: all that comes between a note's title and its text. */
export function Details({ note }: { note: Note }): VNode {
  const site = useSite();
  const { post } = site.strings;
  const all = (name: string): unknown[] => valuesOf(note.properties, name);
  const lines = (label: string, property: string, look: string): VNode[] =>
    all(property).map((value) => (
      <p class={`context ${look}`}>
        {label} <Reference property={property} value={value} />
      </p>
    ));
  const featured = attachmentOf('photo', all('featured')[0], site.urls.home);
  const description = textOf(all('description')[0]);
  const isCheckin = all('checkin').length > 0;
  return (
    <>
      {featured && <Photo {...featured} property="featured" />}
      <EventTimes start={textOf(all('start')[0])} end={textOf(all('end')[0])} />
      {hidesPlace(note) ? (
        isCheckin && <p class="context place">{post.checkedIn}</p>
      ) : (
        <>
          {lines(post.checkedInAt, 'checkin', 'place')}
          {lines(post.at, 'location', isCheckin ? 'continued' : 'place')}
        </>
      )}
      <Subjects note={note} />
      {description && (
        <p class="p-description prose" dir="auto">
          {description}
        </p>
      )}
    </>
  );
}

function EventTimes({ start, end }: { start?: string; end?: string }): VNode | null {
  const { until } = useSite().strings.post;
  if (!start && !end) return null;
  return (
    <p class="context when">
      {start && <EventTime property="start" text={start} />}
      {end && [
        start ? ' – ' : `${until} `,
        <EventTime property="end" text={end} isSameDay={end.slice(0, 10) === start?.slice(0, 10)} />,
      ]}
    </p>
  );
}

/** These are stored as sent, so they may be anything. */
function EventTime({
  property,
  text,
  isSameDay,
}: {
  property: string;
  text: string;
  isSameDay?: boolean;
}): VNode {
  const { settings, dates } = useSite();
  try {
    const timeStyle = isSameDay ? 'clock' : 'time';
    const style = text.includes(':') ? timeStyle : 'day';
    return (
      <time class={`dt-${property}`} datetime={text}>
        {dates.format(parseTime(text, settings.timeZone), style)}
      </time>
    );
  } catch {
    return <span class={`p-${property}`}>{text}</span>;
  }
}
