import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

export function LocalTime({ time, class: className }: { time: string; class?: string }): VNode {
  return (
    <time class={className} datetime={time} dir="auto">
      {useSite().dates.format(time, time.includes('T') ? 'time' : 'day')}
    </time>
  );
}
