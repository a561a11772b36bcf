import { POST_TYPES, postTypeOf, type Note } from '#core/notes';
import { valuesOf } from '#core/properties';

/**
 * The further types that apps have editors for, each with the property that makes one. Apps hide an editor whose type
 * the site does not list. To the site these are notes or articles that show what they are about.
 */
const PROPERTY_BY_KIND = new Map(
  Object.entries({
    read: 'read-of',
    watch: 'watch-of',
    listen: 'listen-of',
    game: 'play-of',
    review: 'item',
    food: 'ate',
    drink: 'drank',
    weight: 'weight',
    exercise: 'workout',
    itinerary: 'itinerary',
    code: 'p3k-content-type',
  }),
);
const NAMES: Record<string, string> = { rsvp: 'RSVP', checkin: 'Check-in' };

export const POST_KINDS = [...POST_TYPES, ...PROPERTY_BY_KIND.keys()];

export function isOfKind(note: Note, kind: string): boolean {
  const property = PROPERTY_BY_KIND.get(kind);
  return property ? valuesOf(note.properties, property).length > 0 : postTypeOf(note) === kind;
}

export function postTypes(): object {
  const nameOf = (type: string): string => NAMES[type] ?? type.replace(/^./, (first) => first.toUpperCase());
  return { 'post-types': POST_KINDS.map((type) => ({ type, name: nameOf(type) })) };
}
