// What a site has learnt since a snapshot, and must not forget when that snapshot is restored.
import { sha256 } from '#core/crypto';
import { everyNote, type Note } from '#core/notes';
import { valuesOf } from '#core/properties';
import { REVOCATIONS, type Storage } from '#core/storage';

/** What is out there, with keys that start with a note's id. The world is not rolled back with the site. */
export const NOTE_LEDGERS = ['fediverse-posts', 'copies', 'sent-mentions', 'sent-pings'];

const KEPT_COLLECTIONS = [
  ...NOTE_LEDGERS,
  REVOCATIONS,
  'crossposts',
  'fediverse',
  'fediverse-followers',
  'jobs',
  'mention-hosts',
  'published',
  'secret-links',
  'site',
];

/** How much of a note could be seen. It has none of the note's words. */
export interface NoteOutline extends Pick<
  Note,
  'id' | 'version' | 'status' | 'visibility' | 'published' | 'deleted' | 'properties'
> {
  /** A hash of its first slug, and of the import that it came from. */
  name: string;
}

/** It is plain JSON, so that it can outlast a restore that is cut short. */
export interface ReplacedSite {
  lastId: number;
  notes: NoteOutline[];
  records: Record<string, [key: string, value: unknown][]>;
}

export const NO_SITE: ReplacedSite = { lastId: 0, notes: [], records: {} };

export async function readReplacedSite(storage: Storage): Promise<ReplacedSite> {
  const site: ReplacedSite = { lastId: await storage.notes.lastId(), notes: [], records: {} };
  for await (const note of everyNote(storage.notes)) site.notes.push(outlineOf(note));
  for (const collection of KEPT_COLLECTIONS) {
    site.records[collection] = await storage.records(collection).list();
  }
  return site;
}

export function outlineOf(note: Note): NoteOutline {
  const { id, version, status, visibility, published, deleted } = note;
  const properties = { 'location-visibility': valuesOf(note.properties, 'location-visibility') };
  return {
    id,
    version,
    status,
    visibility,
    published,
    deleted,
    properties,
    name: sha256(`${note.formerSlugs[0] ?? note.slug} ${note.origin ?? ''}`),
  };
}
