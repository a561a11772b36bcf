import type { Saved } from '#core/editor';
import { chosenSlug, isOpen, stateOf } from '#core/notes';
import { DateFormats } from '../parts/date-formats.js';

const DATES = new DateFormats('en');

interface Outcome {
  visibility: string;
  /** The post's date, if that is still ahead. */
  scheduledFor?: string;
  /** Readers can see the post already. */
  isLive?: boolean;
}

export function readableTime(time: string): string {
  return DATES.format(time, 'time');
}

/** What the button that publishes says. `assets/editor-bar.js` has the same rule, to follow the fields live. */
export function publishLabelOf({ visibility, scheduledFor, isLive }: Outcome): string {
  if (visibility === 'private') return 'Save privately';
  if (scheduledFor) return `Schedule for ${readableTime(scheduledFor)}`;
  return isLive ? 'Update' : 'Publish';
}

/** The message that follows a save. */
export function confirmationOf(saved: Saved, form: URLSearchParams, now: number): string {
  const outcome = outcomeOf(saved, form.get('was') === 'published', now);
  const { slug, page, status } = saved.after;
  // A page's address is short enough to expect, also if it comes from the title.
  const isNewPage = page && status === 'published' && form.get('was') !== 'published';
  const typed =
    form.get('slug')?.trim() || (isNewPage ? form.get('title')?.replace(/[/\\.]/g, ' ') : undefined);
  const wanted = typed && typed !== slug && chosenSlug(typed);
  const isTaken = wanted && slug.startsWith(`${wanted}-`) && wanted !== saved.before?.slug;
  return isTaken ? `${outcome} The address “${wanted}” is not free, so it is “${slug}”.` : outcome;
}

function outcomeOf({ before, after }: Saved, wasPublished: boolean, now: number): string {
  if (after.status === 'draft') return 'Draft saved.';
  if (after.visibility === 'private') return 'Saved privately.';
  if (stateOf(after, now) === 'scheduled') {
    return `Scheduled for ${readableTime(after.published)}.`;
  }
  // The second of two taps on Publish finds the post published, and should say the same as the first.
  return wasPublished && before && isOpen(before, now) ? 'Saved.' : 'Published.';
}
