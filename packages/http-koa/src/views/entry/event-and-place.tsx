import type { Note } from '#core/notes/note';
import { textOf, valuesOf } from '#core/notes/properties';
import { parseTime } from '#core/notes/time';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Reference } from './reference.js';

export function EventDetails({ note }: { note: Note }): VNode | null {
  const [start, end] = ['start', 'end'].map((name) => textOf(valuesOf(note.properties, name)[0]));
  if (!start) return null;
  return (
    <p class="context when">
      <EventTime property="start" text={start} />
      {end && (
        <>
          {' '}
          – <EventTime property="end" text={end} />
        </>
      )}
    </p>
  );
}

export function Places({ note: { properties } }: { note: Note }): VNode {
  // Apps that attach a location to every post let the owner keep it to themselves.
  const isShared = valuesOf(properties, 'location-visibility').every((value) => value === 'public');
  const line = (label: string, property: string): VNode[] =>
    valuesOf(properties, property).map((value) => (
      <p class="context place">
        {label} <Reference property={property} value={value} />
      </p>
    ));
  return (
    <>
      {line('Checked in at', 'checkin')}
      {isShared && line('At', 'location')}
    </>
  );
}

/** These are stored as sent, so they may be anything. */
function EventTime({ property, text }: { property: string; text: string }): VNode {
  const { settings, dates } = useSite();
  try {
    const shown = dates.format(parseTime(text, settings.timeZone), text.includes(':') ? 'time' : 'day');
    return (
      <time class={`dt-${property}`} datetime={text}>
        {shown}
      </time>
    );
  } catch {
    return <span class={`p-${property}`}>{text}</span>;
  }
}
