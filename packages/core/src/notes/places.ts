import type { Note } from './note.js';
import { valuesOf } from './properties.js';

export const PLACE_PARTS = ['street-address', 'locality', 'region', 'country-name'];

/** Apps that attach a location to every post let the owner keep it to themselves. */
export function sharedLocations({ properties }: Note): unknown[] {
  const isShared = valuesOf(properties, 'location-visibility').every((value) => value === 'public');
  return isShared ? valuesOf(properties, 'location') : [];
}
