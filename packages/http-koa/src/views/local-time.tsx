import type { VNode } from 'preact';
import { useSite } from './site-context.js';

// A formatter takes a hundred times longer to make than to use.
const formatters = new WeakMap<object, Intl.DateTimeFormat>();

/** An RFC 3339 time as the clock showed it there, in the site's language. */
export function LocalTime({ time, class: className }: { time: string; class?: string }): VNode {
  const { settings } = useSite();
  let formatter = formatters.get(settings);
  if (!formatter) {
    formatter = new Intl.DateTimeFormat(settings.language, {
      dateStyle: 'medium',
      timeStyle: 'short',
      timeZone: 'UTC',
    });
    formatters.set(settings, formatter);
  }
  return (
    <time class={className} datetime={time}>
      {formatter.format(Date.parse(`${time.slice(0, 19)}Z`))}
    </time>
  );
}
