import { valuesOf, withValues, type Properties } from '#core/properties';
import type { NoteInput } from './note-input.js';
import { publishedAt, VISIBILITIES, type Note } from './note.js';

/** The fields that decide how much of a note readers get to see. One that is left out does not change. */
type Exposure = Pick<NoteInput, 'status' | 'visibility' | 'published' | 'properties'>;

/** Whether a change would show readers something that the note keeps from them now. */
export function showsMore(change: Exposure, note: Note, now: number): boolean {
  return Object.keys(hiddenFields(change, note, now)).length > 0;
}

/** The change, but with everything that the note hides still hidden. */
export function keepHidden(change: NoteInput, note: Note, now: number): NoteInput {
  return { ...change, ...hiddenFields(change, note, now) };
}

/** Whether a note is anything less than public. */
export function hidesSomething(note: Note, now: number): boolean {
  const isPublic = note.status === 'published' && note.visibility === 'public' && publishedAt(note) <= now;
  return !isPublic || locationSecrecy(note.properties) > 0;
}

/** The note's own value for each field in which the change would show more. */
function hiddenFields(change: Exposure, note: Note, now: number): Exposure {
  const { status, visibility, published, properties } = change;
  const fields: Exposure = {};
  if (status === 'published' && note.status === 'draft') fields.status = note.status;
  if (visibility && VISIBILITIES.indexOf(visibility) < VISIBILITIES.indexOf(note.visibility)) {
    fields.visibility = note.visibility;
  }
  if (published && publishedAt(note) > now && Date.parse(published) < publishedAt(note)) {
    fields.published = note.published;
  }
  if (properties && hasPlace(properties) && locationSecrecy(properties) < locationSecrecy(note.properties)) {
    const secrecy = valuesOf(note.properties, 'location-visibility');
    fields.properties = withValues(properties, { 'location-visibility': secrecy });
  }
  return fields;
}

function hasPlace(properties: Properties): boolean {
  return ['location', 'checkin'].some((name) => valuesOf(properties, name).length > 0);
}

/** 0 for a public location, 1 for a protected one and 2 for any other. */
function locationSecrecy(properties: Properties): number {
  const values = valuesOf(properties, 'location-visibility').filter((value) => value !== 'public');
  if (values.length === 0) return 0;
  return values.every((value) => value === 'protected') ? 1 : 2;
}
