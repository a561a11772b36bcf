import { mediaIdsOf } from '#core/media';
import { aliasKey } from './aliases.js';
import type { Position } from './note-store.js';
import { publishedAt, type Note } from './note.js';
import { postTypeOf } from './post-type.js';
import { searchTermsOf } from './search-terms.js';
import { tagsOf } from './tags.js';
import { isListed } from './visibility.js';

/** All that a store needs to find a note, so that no store has to know the rules. */
export interface NoteIndex {
  /** Each belongs to one note at most. */
  keys: string[];
  /** Each is shared by many notes. */
  labels: { label: string; name: string }[];
  /** Whether it appears in public lists from `time` on. */
  listed: boolean;
  time: number;
  /** Search terms with a space between each two. They hold no ASCII but lower-case letters and digits. */
  terms: { title: string; text: string };
}

/**
 * The time under which every page is indexed, long before any date that a post can have. A list leaves pages out by
 * starting after it, which works with any store, while a search still ranks pages and posts together.
 */
export const PAGE_TIME = -1e14;

export function indexNote(note: Note): NoteIndex {
  return {
    keys: keysOf(note),
    labels: labelsOf(note),
    listed: isListed(note),
    time: positionOf(note).time,
    terms: searchTermsOf(note),
  };
}

function labelsOf(note: Note): NoteIndex['labels'] {
  const unnamed = (label: string): NoteIndex['labels'][number] => ({ label, name: '' });
  const media = mediaIdsOf(note).map((id) => unnamed(`media:${id}`));
  if (note.page) return [unnamed('page'), ...media];
  return [
    ...tagsOf(note).map(({ key, name }) => ({ label: `tag:${key}`, name: name.replaceAll('\0', '') })),
    unnamed(`type:${postTypeOf(note)}`),
    unnamed(`month:${note.published.slice(0, 7)}`),
    ...media,
    ...(note.pinned ? [unnamed('pinned')] : []),
  ];
}

function keysOf({ slug, formerSlugs, aliases = [], origin, file, deleted }: Note): string[] {
  const keys = [...[slug, ...formerSlugs].map(slugKey), ...aliases.map(aliasKey)];
  if (origin) keys.push(originKey(origin));
  if (file) keys.push(deleted ? fileKey('trash', trashPath(slug)) : fileKey('notes', file.path));
  return [...new Set(keys)];
}

export function originKey(origin: string): string {
  return `origin:${origin}`;
}

export function fileKey(folder: 'notes' | 'trash', path: string): string {
  return `file:${folder}/${path}`;
}

export function trashPath(slug: string): string {
  return `${slug}.md`;
}

export function slugKey(slug: string): string {
  return `slug:${slug}`;
}

export function positionOf(note: Note): Position {
  return { time: note.page ? PAGE_TIME : publishedAt(note), id: note.id };
}

export function comparePositions(a: Position, b: Position): number {
  return a.time - b.time || a.id - b.id;
}
