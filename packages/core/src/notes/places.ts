import { valuesOf, withValues } from '#core/properties';
import type { Note } from './note.js';

export const PLACE_PARTS = ['street-address', 'locality', 'region', 'country-name'];

/** The properties that say where a note was written. An h-card or h-event may have the parts as its own. */
const PLACE_PROPERTIES = ['location', 'geo', 'adr', 'latitude', 'longitude', 'postal-code', ...PLACE_PARTS];

/** Stands in for a hidden venue, so that the note is still a check-in. */
const UNNAMED_VENUE = { type: ['h-card'], properties: {} };

/** Whether the owner keeps the note's place to themselves. Any `location-visibility` but `public` says so. */
export function hidesPlace({ properties }: Note): boolean {
  return valuesOf(properties, 'location-visibility').some((value) => value !== 'public');
}

/** The note as the public may have it. A hidden place goes whole, since even its name may be an address. */
export function withoutHiddenPlace(note: Note): Note {
  if (!hidesPlace(note)) return note;
  const isCheckin = valuesOf(note.properties, 'checkin').length > 0;
  const properties = withValues(note.properties, {
    ...Object.fromEntries(PLACE_PROPERTIES.map((name) => [name, []])),
    checkin: isCheckin ? [UNNAMED_VENUE] : [],
  });
  return { ...note, properties };
}
